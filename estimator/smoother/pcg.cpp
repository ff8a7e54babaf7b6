#include "estimator/smoother/pcg.h"

#include <utility>

#include <Eigen/Cholesky>

namespace boresight {
namespace {

using FrameVector = Eigen::Matrix<double, kFrameSize, 1>;
using FrameBlock = Eigen::Matrix<double, kFrameSize, kFrameSize>;

/// The IMU couples consecutive frames so stiffly that block Jacobi preconditions poorly. This uses
/// the Cholesky factor of the frames' block-tridiagonal band, and the diagonal for the unknowns
/// before the frames.
class ChainPreconditioner {
 public:
  explicit ChainPreconditioner(const NormalEquations& system)
      : first_(system.frameIndex(0)), diagonal_(system.hessian.diagonal().head(first_)) {
    for (Eigen::Index row = first_; row < system.gradient.size(); row += kFrameSize) {
      const FrameBlock own = system.hessian.block<kFrameSize, kFrameSize>(row, row);
      FrameBlock link = FrameBlock::Zero();
      if (row > first_)
        link = factors_.back().matrixL().solve(
            system.hessian.block<kFrameSize, kFrameSize>(row, row - kFrameSize).transpose());
      factors_.emplace_back(own - link.transpose() * link);
      if (factors_.back().info() != Eigen::Success) {  // The band alone may be indefinite.
        link.setZero();
        factors_.back().compute(own);
      }
      links_.push_back(link);
    }
  }

  [[nodiscard]] Eigen::VectorXd operator()(Eigen::VectorXd x) const {
    const auto part = [&](std::size_t frame) {
      return x.segment<kFrameSize>(first_ + static_cast<Eigen::Index>(kFrameSize * frame));
    };
    x.head(first_).array() /= diagonal_.array();
    for (std::size_t i = 0; i < factors_.size(); ++i) {
      if (i > 0) part(i) -= links_[i].transpose() * part(i - 1);
      part(i) = factors_[i].matrixL().solve(FrameVector(part(i)));
    }
    for (std::size_t i = factors_.size(); i-- > 0;) {
      if (i + 1 < factors_.size()) part(i) -= links_[i + 1] * part(i + 1);
      part(i) = factors_[i].matrixU().solve(FrameVector(part(i)));
    }
    return x;
  }

 private:
  Eigen::Index first_;
  Eigen::VectorXd diagonal_;
  std::vector<Eigen::LLT<FrameBlock>> factors_;
  std::vector<FrameBlock> links_;
};

}  // namespace

Eigen::VectorXd conjugateGradientStep(const NormalEquations& system, int iterations) {
  constexpr double kTolerance = 1e-12;
  const ChainPreconditioner precondition(system);
  Eigen::VectorXd step = Eigen::VectorXd::Zero(system.gradient.size());
  Eigen::VectorXd residual = -system.gradient;
  Eigen::VectorXd direction = precondition(residual);
  double energy = residual.dot(direction);
  const double least_energy = kTolerance * energy;
  for (int i = 0; i < iterations && energy > least_energy; ++i) {
    const Eigen::VectorXd hessian_direction =
        system.hessian.selfadjointView<Eigen::Lower>() * direction;
    const double curvature = direction.dot(hessian_direction);
    if (!(curvature > 0.0)) break;
    step += energy / curvature * direction;
    residual -= energy / curvature * hessian_direction;
    const Eigen::VectorXd steepest = precondition(residual);
    const double before = std::exchange(energy, residual.dot(steepest));
    direction = steepest + energy / before * direction;
  }
  return step;
}

}  // namespace boresight
