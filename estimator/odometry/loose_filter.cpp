#include "estimator/odometry/loose_filter.h"

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "estimator/filter/strapdown.h"

namespace boresight {
namespace {

/// Chi-square with six degrees of freedom exceeds this once in a million.
constexpr double kPlausibleInnovation = 38.3;

/// From the errors of a preintegration to the filter's.
MotionMatrix worldFromDelta(const NavState& start, const NavState& end) {
  MotionMatrix result = MotionMatrix::Zero();
  result.block<3, 3>(0, 0) = end.world_from_body.rotation.toRotationMatrix();
  result.block<3, 3>(3, 3) = start.world_from_body.rotation.toRotationMatrix();
  result.block<3, 3>(6, 6) = result.block<3, 3>(3, 3);
  return result;
}

}  // namespace

LooseFilter::LooseFilter(const NavState& state, const Eigen::Matrix<double, kLiveSize, 1>& sigmas)
    : state_(state) {
  covariance_.diagonal().head<kLiveSize>() = sigmas.cwiseAbs2();
  cloneNow();
}

LooseFilter::LiveMatrix LooseFilter::transition(const NavState& start,
                                                const Preintegration& motion) {
  const NavState end = motion.predict(start);
  LiveMatrix result = LiveMatrix::Identity();
  result.topLeftCorner<9, 9>() = strapdownTransition(start, end, motion.duration());
  result.topRightCorner<9, 6>() = worldFromDelta(start, end).lazyProduct(motion.byBias());
  return result;
}

void LooseFilter::predict(std::span<const ImuStep> steps, const ImuNoise& noise) {
  Preintegration motion(state_.bias, noise);
  motion.integrate(steps);
  const NavState end = motion.predict(state_);
  const LiveMatrix moved = transition(state_, motion);
  covariance_.topRows<kLiveSize>() = moved * covariance_.topRows<kLiveSize>();
  covariance_.leftCols<kLiveSize>() = covariance_.leftCols<kLiveSize>() * moved.transpose();
  const MotionMatrix turned = worldFromDelta(state_, end);
  covariance_.topLeftCorner<9, 9>() += turned * motion.covariance() * turned.transpose();
  covariance_.diagonal().segment<3>(9).array() += square(noise.gyro_walk) * motion.duration();
  covariance_.diagonal().segment<3>(12).array() += square(noise.accel_walk) * motion.duration();
  state_ = end;
}

LooseFilter::StepJacobian LooseFilter::stepJacobian(const Pose& clone, const Pose& now) {
  const Matrix3d clone_from_world = clone.rotation.conjugate().toRotationMatrix();
  StepJacobian jacobian = StepJacobian::Zero();
  jacobian.block<3, 3>(0, 0) = jacobian.block<3, 3>(3, 3) = clone_from_world;
  jacobian.rightCols<6>() = -jacobian.leftCols<6>();
  jacobian.block<3, 3>(3, kLiveSize) = clone_from_world * skew(now.translation - clone.translation);
  return jacobian;
}

void LooseFilter::correct(const VisualStep& step, double noise_scale, FusionReport& report) {
  const Pose expected = clone_.inverse() * state_.world_from_body;
  PoseError innovation;
  innovation << logRotation(step.reference_from_body.rotation * expected.rotation.conjugate()),
      step.reference_from_body.translation - expected.translation;
  const StepJacobian jacobian = stepJacobian(clone_, state_.world_from_body);
  const StepJacobian cross = jacobian * covariance_;
  PoseMatrix spread = cross * jacobian.transpose() + square(noise_scale) * step.covariance;
  report.innovation_deg = innovation.head<3>().norm() / kDegree;
  report.innovation_m = innovation.tail<3>().norm();
  report.normalised = innovation.dot(spread.llt().solve(innovation));

  spread *= std::max(1.0, std::sqrt(report.normalised / kPlausibleInnovation));
  const StepJacobian gain = spread.llt().solve(cross);
  const Eigen::Matrix<double, kSize, 1> error = gain.transpose() * innovation;
  state_ = movedBy(state_, error.head<9>());
  state_.bias.gyro += error.segment<3>(9);
  state_.bias.accel += error.segment<3>(12);
  clone_ = movedBy(clone_, error.tail<6>());
  covariance_ -= gain.transpose() * cross;
  covariance_ = 0.5 * (covariance_ + covariance_.transpose()).eval();
}

void LooseFilter::cloneNow() {
  clone_ = state_.world_from_body;
  covariance_.bottomRows<6>() = covariance_.topRows<6>();
  covariance_.rightCols<6>() = covariance_.leftCols<6>();
}

}  // namespace boresight
