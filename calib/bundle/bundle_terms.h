#pragma once

#include <ceres/cost_function.h>

#include "calib/bundle/bundle.h"

// The terms of a bundle's cost, each in units of its deviation.
namespace boresight {

/// The numbers that a solver varies: lenses and the board's shape as they are, poses as steps of
/// `moved`. All lie in one array, since Ceres orders blocks by address and its rounding follows
/// that.
class BundleSteps {
 public:
  explicit BundleSteps(const Bundle& bundle);
  BundleSteps(const BundleSteps&) = delete;
  BundleSteps& operator=(const BundleSteps&) = delete;
  ~BundleSteps() = default;

  /// Those of a ShotCost: its instant's exposures, the bow, and its camera's lens, mount and
  /// growth.
  [[nodiscard]] std::array<double*, 5> blocksOf(std::size_t instant, const Shot& shot) const;
  void applyTo(Bundle& bundle) const;

  std::vector<std::span<double>> instants;
  std::vector<std::span<double>> lenses;
  std::vector<std::span<double>> mounts;
  std::vector<std::span<double>> growths;
  std::span<double> bow;
  std::span<double> shared;  ///< All but the instants'.

 private:
  std::vector<double> values_;
};

/// The errors of a shot's corners. Each is shortened so that its square is Cauchy's loss, which
/// lets one block hold a whole shot and still weigh every corner alone.
class ShotCost final : public ceres::CostFunction {
 public:
  static constexpr double kLossScale = 5.0;  ///< In deviations.

  /// It keeps references to all three.
  ShotCost(const Bundle& bundle, const Instant& instant, const Shot& shot);

  bool Evaluate(const double* const* parameters, double* residuals,
                double** jacobians) const override;

 private:
  const Board* board_;
  const BundleCamera* camera_;
  const Shot* shot_;
  const Pose* rig_from_board_;
};

/// weight (x - centre)
struct LinearTerm {
  Eigen::MatrixXd weight;
  Eigen::VectorXd centre;
};

/// Ties an instant's other exposures to its first.
[[nodiscard]] LinearTerm slackTerm(const Instant& instant);
/// These are far weaker than any usable recording. They keep a useless one solvable, so that
/// its deviations can show what it lacks.
[[nodiscard]] LinearTerm lensPrior(const BundleCamera& camera);
[[nodiscard]] LinearTerm bowPrior(const Board& board);
[[nodiscard]] LinearTerm growthPrior();

}  // namespace boresight
