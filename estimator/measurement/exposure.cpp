#include "estimator/measurement/exposure.h"

#include "core/inertial/preintegration.h"

namespace boresight {

Lens correctedLens(const Lens& stated, const CameraCorrection& correction) {
  return stated.withPinhole(
      std::exp(correction[kZoom]) * Vector2d(stated.parameters().data()),
      Vector2d(&stated.parameters()[2]) + correction.segment<2>(kCentreShift));
}

Nanoseconds shutterReach(double readout_s) {
  // A parabola through the rotations at +-0.4 of the readout is about the best fit over the whole
  // readout. Over less than kShortestS the rate would be mostly noise.
  constexpr double kShortestS = 0.008;
  return fromSeconds(std::max(0.4 * std::abs(readout_s), kShortestS));
}

void Exposure::retime(const CameraCorrection& correction) {
  time += fromSeconds(stamp.timeShift(correction) - stamp.timeShift(applied));
  applied.segment<3>(kClockOffset) = correction.segment<3>(kClockOffset);
}

void Exposure::place(Nanoseconds frame_time, const Vector3d& rate, const Vector3d& velocity) {
  const double skew_s = toSeconds(time - frame_time);
  frame_from_exposure = {expRotation(skew_s * rate), skew_s * velocity};
  const Pose camera = mount * mountCorrection(applied);
  shutter.rate = camera.rotation.conjugate() * rate;
  shutter.rate_change.setZero();
  shutter.velocity = camera.rotation.conjugate() * (velocity + rate.cross(camera.translation));
}

void Exposure::place(const ImuBuffer& imu, Nanoseconds frame_time, const NavState& state) {
  const Nanoseconds reach = shutterReach(shutter.readout_s);
  const double reach_s = toSeconds(reach);
  const Vector3d after = logRotation(gyroRotation(imu, time, time + reach, state.bias.gyro));
  const Vector3d before = logRotation(gyroRotation(imu, time, time - reach, state.bias.gyro));
  const Pose moved = bodyMotion(imu, frame_time, time, state);
  place(frame_time, (after - before) / (2.0 * reach_s),
        (state.world_from_body.rotation * moved.rotation).conjugate() * state.velocity);
  frame_from_exposure = moved;
  shutter.rate_change = (mount * mountCorrection(applied)).rotation.conjugate() *
                        ((after + before) / (reach_s * reach_s));
}

}  // namespace boresight
