#include "estimator/smoother/chain_cholesky.h"

#include <Eigen/Cholesky>

namespace boresight {

using Eigen::Index;

void ChainCholesky::gatherDense(const NormalEquations& system) {
  const Index points = layout_.frameIndex(0);
  const Index size = layout_.frameIndex(links_.size());
  dense_.setZero(size, size);
  dense_step_.resize(size);
  dense_.topLeftCorner(points, points) = system.hessian.topLeftCorner(points, points);
  dense_step_.head(points) = system.gradient.head(points);
  for (std::size_t i = 0; i < links_.size(); ++i) {
    const Index row = layout_.frameIndex(i);
    const auto source = system.hessian.middleRows<kPoseSize>(system.frameIndex(i));
    dense_step_.segment<kPoseSize>(row) = system.gradient.segment<kPoseSize>(system.frameIndex(i));
    dense_.middleRows<kPoseSize>(row).leftCols(points) = source.leftCols(points);
    for (std::size_t j = 0; j <= i; ++j) {
      dense_.block<kPoseSize, kPoseSize>(row, layout_.frameIndex(j)) =
          source.middleCols<kPoseSize>(system.frameIndex(j));
    }
  }
}

bool ChainCholesky::eliminate(const NormalEquations& system, std::size_t frame) {
  Link& link = links_[frame];
  const Index own = system.frameIndex(frame) + kPoseSize;
  const auto row = system.hessian.middleRows<kLinkSize>(own);
  const std::size_t earliest = frame > 0 ? frame - 1 : 0;
  const Index first = frame > 0 ? layout_.frameIndex(earliest) : 0;
  const Index count = dense_.rows() - first;

  link.root = row.middleCols<kLinkSize>(own);
  link.gradient = system.gradient.segment<kLinkSize>(own);
  link.to_dense.resize(count, kLinkSize);
  const Index gains = layout_.gainsIndex();
  const bool has_gains = layout_.calibrating() && frame > 0;
  if (has_gains) link.to_gains = row.middleCols<kGyroGainsSize>(gains).transpose();
  if (frame == 0)
    link.to_dense.topRows(layout_.frameIndex(0)) = row.leftCols(layout_.frameIndex(0)).transpose();
  for (std::size_t i = earliest; i < links_.size(); ++i) {
    auto block = link.to_dense.middleRows<kPoseSize>(layout_.frameIndex(i) - first);
    if (i <= frame) {
      block = row.middleCols<kPoseSize>(system.frameIndex(i)).transpose();
    } else {
      block = system.hessian.block<kPoseSize, kLinkSize>(system.frameIndex(i), own);
    }
  }
  if (frame + 1 < links_.size()) {
    const Link& later = links_[frame + 1];
    link.root -= later.to_earlier.lazyProduct(later.to_earlier.transpose());
    link.gradient -= later.to_earlier.lazyProduct(later.gradient);
    link.to_dense.bottomRows(later.to_dense.rows()).noalias() -=
        later.to_dense * later.to_earlier.transpose();
    if (has_gains) {
      link.to_gains -= later.to_gains.lazyProduct(later.to_earlier.transpose());
    } else if (layout_.calibrating()) {
      link.to_dense.middleRows<kGyroGainsSize>(gains) -=
          later.to_gains.lazyProduct(later.to_earlier.transpose());
    }
  }

  if (Eigen::LLT<Eigen::Ref<LinkMatrix>>(link.root).info() != Eigen::Success) return false;
  const auto upper = link.root.transpose().triangularView<Eigen::Upper>();
  upper.solveInPlace<Eigen::OnTheRight>(link.to_dense);
  link.root.triangularView<Eigen::Lower>().solveInPlace(link.gradient);
  if (frame > 0) {
    link.to_earlier = row.middleCols<kLinkSize>(own - kFrameSize).transpose();
    upper.solveInPlace<Eigen::OnTheRight>(link.to_earlier);
  }
  dense_.bottomRightCorner(count, count)
      .selfadjointView<Eigen::Lower>()
      .rankUpdate(link.to_dense, -1.0);
  dense_step_.tail(count) -= link.to_dense.lazyProduct(link.gradient);
  if (has_gains) {
    upper.solveInPlace<Eigen::OnTheRight>(link.to_gains);
    dense_.block<kGyroGainsSize, kGyroGainsSize>(gains, gains) -=
        link.to_gains.lazyProduct(link.to_gains.transpose());
    dense_.bottomRows(count).middleCols<kGyroGainsSize>(gains) -=
        link.to_dense.lazyProduct(link.to_gains.transpose());
    dense_step_.segment<kGyroGainsSize>(gains) -= link.to_gains.lazyProduct(link.gradient);
  }
  return true;
}

bool ChainCholesky::solve(const NormalEquations& system, std::size_t frames,
                          Eigen::VectorXd& step) {
  layout_ = {system.cameras, system.kept};
  links_.resize(frames);
  gatherDense(system);
  for (std::size_t frame = frames; frame-- > 0;) {
    if (!eliminate(system, frame)) return false;
  }
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(dense_);
  if (factors.info() != Eigen::Success) return false;
  dense_step_ = factors.solve(-dense_step_);

  step.resize(system.gradient.size());
  step.head(layout_.frameIndex(0)) = dense_step_.head(layout_.frameIndex(0));
  LinkVector earlier = LinkVector::Zero();
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const Link& link = links_[frame];
    LinkVector slope = link.gradient + link.to_dense.transpose().lazyProduct(
                                           dense_step_.tail(link.to_dense.rows()));
    if (frame > 0) slope += link.to_earlier.transpose().lazyProduct(earlier);
    if (frame > 0 && layout_.calibrating())
      slope += link.to_gains.transpose().lazyProduct(
          dense_step_.segment<kGyroGainsSize>(layout_.gainsIndex()));
    earlier = link.root.transpose().triangularView<Eigen::Upper>().solve(-slope);
    step.segment<kFrameSize>(system.frameIndex(frame))
        << dense_step_.segment<kPoseSize>(layout_.frameIndex(frame)),
        earlier;
  }
  return true;
}

/// The last block of a Cholesky factor is the root of the last unknowns' marginal information.
PoseCovariance ChainCholesky::newestCovariance() const {
  PoseCovariance root = PoseCovariance::Identity();
  dense_.bottomRightCorner<kPoseSize, kPoseSize>().triangularView<Eigen::Lower>().solveInPlace(
      root);
  return root.transpose().lazyProduct(root);
}

Eigen::MatrixXd ChainCholesky::calibrationCovariance() const {
  const Index size = layout_.landmarkIndex(0);
  // The covariance is (L^-1 E)' (L^-1 E), with L the Cholesky factor and E the identity's columns
  // for the calibration.
  Eigen::MatrixXd root = Eigen::MatrixXd::Identity(dense_.rows(), size);
  dense_.triangularView<Eigen::Lower>().solveInPlace(root);
  Eigen::MatrixXd result = Eigen::MatrixXd::Zero(size + kPoseSize, size);
  auto own = result.topRows(size);
  own.selfadjointView<Eigen::Lower>().rankUpdate(root.transpose());
  own.triangularView<Eigen::StrictlyUpper>() = own.transpose();
  result.bottomRows<kPoseSize>() = dense_.bottomRightCorner<kPoseSize, kPoseSize>()
                                       .triangularView<Eigen::Lower>()
                                       .transpose()
                                       .solve(root.bottomRows<kPoseSize>());
  return result;
}

}  // namespace boresight
