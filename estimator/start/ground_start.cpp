#include "estimator/start/ground_start.h"

#include "core/base/statistics.h"
#include "estimator/start/start_window.h"

namespace boresight {

std::optional<Window> GroundStart::update(const Measurements& frame, const Params& params,
                                          const ImuNoise& noise,
                                          const std::vector<CameraCorrection>& corrections) {
  for (const ImuStep& step : frame.steps) {
    sum_.duration_s += step.duration_s;
    sum_.gyro += step.duration_s * step.gyro;
    sum_.accel += step.duration_s * step.accel;
  }
  const double span_s = sum_.duration_s;
  if (span_s + 0.002 < params.start.ground_s) return std::nullopt;

  // An airframe on its legs also rocks a little.
  constexpr double kRockingRad = 0.001;
  constexpr double kRockingMS = 0.01;
  const double gyro_sigma = std::hypot(noise.gyro / std::sqrt(span_s), kRockingRad / span_s);
  const double force_sigma = std::hypot(noise.accel / std::sqrt(span_s), kRockingMS / span_s);
  const Vector3d force = sum_.accel / span_s;
  const double weight = square(force_sigma / params.start.accel_bias_m_s2);
  const NavState state{
      {rotationBetween(force, Vector3d::UnitZ())},
      Vector3d::Zero(),
      {sum_.gyro / span_s, (force - kGravity * force.normalized()) / (1.0 + weight)}};

  StateError sigmas = firstSigmas(params);
  sigmas.segment<3>(kVelocity).setConstant(kRockingMS);
  sigmas.segment<3>(kGyroBias).setConstant(gyro_sigma);
  Prior prior = Prior::first(state, sigmas, corrections);
  Eigen::Matrix<double, 3, kStateSize> jacobian = Eigen::Matrix<double, 3, kStateSize>::Zero();
  jacobian.middleCols<3>(kTurn) =
      state.world_from_body.rotation.conjugate().toRotationMatrix() * skew(gravityInWorld());
  jacobian.middleCols<3>(kAccelBias) = -Matrix3d::Identity();
  prior.hessian.block<kStateSize, kStateSize>(prior.stateIndex(0), prior.stateIndex(0)) +=
      jacobian.transpose().lazyProduct(jacobian) / square(force_sigma);

  Window window;
  window.corrections = corrections;
  window.prior = std::make_shared<const Prior>(std::move(prior));
  window.addLandmarks(
      window.addFrame({frame.time, state, frame.exposures, nullptr, true}, frame.observations),
      frame.scene_inverse_depth);
  // The shutter rates were computed before the bias was known, so reset them to zero.
  for (Exposure& exposure : window.frames.back().exposures)
    exposure.shutter = {exposure.shutter.readout_s};
  return window;
}

}  // namespace boresight
