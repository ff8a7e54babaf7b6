#pragma once

#include <Eigen/SparseCore>
#include <ceres/cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/problem.h>

#include "calib/inertial/chain.h"
#include "core/base/executor.h"

namespace boresight {

/// The optional unknowns. The path, the biases, gravity and the cameras' poses and time offsets are
/// always solved for.
struct ChainFreedom {
  bool scale = false;
  bool matrices = false;
  bool lenses = false;
};

/// The recording is cut into this many parts, to measure each one's influence on the result.
inline constexpr int kChainParts = 12;

/// The problem linearised about its solution.
struct LinearChain {
  static constexpr int kPrior = -1;
  static constexpr int kGyro = 0;
  static constexpr int kAccel = 1;
  static constexpr int kFirstCamera = 2;

  Eigen::SparseMatrix<double, Eigen::RowMajor> jacobian;
  Eigen::VectorXd residuals;
  Eigen::VectorXi sensors;  ///< For each row, one of the constants above.
  Eigen::VectorXi parts;    ///< For each row, its part of the recording; -1 for a prior.
  /// The first column of each parameter block. Constant blocks have none.
  std::vector<Eigen::Index> biases;
  std::vector<Eigen::Index> cameras;
  std::vector<Eigen::Index> optics;
  Eigen::Index gravity = 0;
  std::optional<Eigen::Index> scale;
  std::optional<Eigen::Index> matrices;
};

/// One round of the solve: the chain's terms, preintegrated and condensed about its present values.
class ChainProblem {
 public:
  /// While the chain is `rough`, observations are linearised about their own poses rather than the
  /// chain's. It keeps a reference to the chain.
  ChainProblem(const Chain& chain, const ChainFreedom& freedom, bool rough,
               const Executor& executor);

  /// False if the terms cannot be evaluated.
  [[nodiscard]] bool solve(int most_iterations);
  [[nodiscard]] LinearChain linearise();
  /// The norm of each observation's whitened residual, whether it is used or not.
  [[nodiscard]] std::vector<double> misfits() const;
  /// The problem is of no use after this.
  void applyTo(Chain& chain) const;

 private:
  struct Rows {
    ceres::ResidualBlockId id;
    int sensor;
    int part;
  };

  void layOutBlocks();
  void addMotion(const Executor& executor);
  void addObservations(bool rough, const Executor& executor);
  void addPriors();
  /// Adds the residual weight * (x - centre).
  void addLinear(const Eigen::MatrixXd& weight, const Eigen::VectorXd& centre, double* block,
                 int part = -1);
  [[nodiscard]] int partOf(std::size_t knot) const;
  [[nodiscard]] std::array<double*, 4> blocksOf(const ChainObservation& observation) const;

  const Chain* chain_;
  ChainFreedom freedom_;
  /// All parameter blocks, ordered so that the Cholesky factor is banded with a dense border.
  std::vector<double> steps_;
  std::vector<double*> knots_;
  std::vector<double*> biases_;
  std::vector<double*> cameras_;
  std::vector<std::span<double>> optics_;
  double* gravity_ = nullptr;
  double* scale_ = nullptr;
  double* matrices_ = nullptr;
  std::vector<std::unique_ptr<ceres::CostFunction>> views_;
  std::vector<std::unique_ptr<ceres::CostFunction>> others_;
  std::unique_ptr<ceres::LossFunction> loss_;
  ceres::Problem problem_;
  std::vector<Rows> rows_;
};

}  // namespace boresight
