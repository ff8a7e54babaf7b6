#pragma once

#include <ceres/cost_function.h>

#include "calib/bundle/bundle.h"

// The terms of a bundle's cost, each in units of its deviation.
namespace boresight {

/// The parameter blocks of a bundle. Lenses and the board's shape are stored as values, poses as
/// steps of `moved`. All lie in one array, since Ceres orders blocks by address and its rounding
/// depends on that order.
class BundleSteps {
 public:
  explicit BundleSteps(const Bundle& bundle);
  BundleSteps(const BundleSteps&) = delete;
  BundleSteps& operator=(const BundleSteps&) = delete;
  ~BundleSteps() = default;

  /// The blocks of a ReprojectionCost: the instant's exposures, the bow, and the camera's lens,
  /// mount and growth.
  [[nodiscard]] std::array<double*, 5> blocksOf(std::size_t instant,
                                                const BoardObservation& observation) const;
  void applyTo(Bundle& bundle) const;

  std::vector<std::span<double>> instants;
  std::vector<std::span<double>> lenses;
  std::vector<std::span<double>> mounts;
  std::vector<std::span<double>> growths;
  std::span<double> bow;
  std::span<double> shared;  ///< All parameters except the instants' poses.

 private:
  std::vector<double> values_;
};

/// The reprojection errors of one observation's corners. Each is scaled so that its square is the
/// Cauchy loss, which lets one residual block hold all corners and still weigh each separately.
class ReprojectionCost final : public ceres::CostFunction {
 public:
  static constexpr double kLossScale = 5.0;  ///< In deviations.

  /// It keeps references to all three.
  ReprojectionCost(const Bundle& bundle, const Instant& instant,
                   const BoardObservation& observation);

  bool Evaluate(const double* const* parameters, double* residuals,
                double** jacobians) const override;

 private:
  const Board* board_;
  const BundleCamera* camera_;
  const BoardObservation* observation_;
  const Pose* rig_from_board_;
};

/// A Gaussian prior with the residual weight * (x - centre).
struct LinearTerm {
  Eigen::MatrixXd weight;
  Eigen::VectorXd centre;
};

/// Ties an instant's other exposures to its first.
[[nodiscard]] LinearTerm exposureTiePrior(const Instant& instant);
/// These priors are far weaker than any usable recording. They keep a degenerate one solvable, so
/// that the deviations can show what is unobservable.
[[nodiscard]] LinearTerm lensPrior(const BundleCamera& camera);
[[nodiscard]] LinearTerm bowPrior(const Board& board);
/// Holds the markers' apparent growth, BundleCamera::growth, near zero.
[[nodiscard]] LinearTerm growthPrior();

}  // namespace boresight
