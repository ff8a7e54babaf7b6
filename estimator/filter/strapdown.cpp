#include "estimator/filter/strapdown.h"

#include "core/base/statistics.h"

namespace boresight {

NavState movedBy(const NavState& state, const MotionError& error) {
  return {{(expRotation(error.head<3>()) * state.world_from_body.rotation).normalized(),
           state.world_from_body.translation + error.segment<3>(3)},
          state.velocity + error.tail<3>(),
          state.bias};
}

MotionError motionDifference(const NavState& to, const NavState& from) {
  MotionError error;
  error << logRotation(to.world_from_body.rotation * from.world_from_body.rotation.conjugate()),
      to.world_from_body.translation - from.world_from_body.translation,
      to.velocity - from.velocity;
  return error;
}

void advanceStrapdown(NavState& state, const ImuSample& before, const ImuSample& after,
                      double step_s) {
  const Quaterniond half_turn =
      expRotation(0.5 * step_s * (0.5 * (before.gyro + after.gyro) - state.bias.gyro));
  const Quaterniond middle = state.world_from_body.rotation * half_turn;
  const Vector3d gained =
      step_s *
      (middle * (0.5 * (before.accel + after.accel) - state.bias.accel) + gravityInWorld());
  state.world_from_body = {
      (middle * half_turn).normalized(),
      state.world_from_body.translation + step_s * (state.velocity + 0.5 * gained)};
  state.velocity += gained;
}

MotionMatrix strapdownTransition(const NavState& start, const NavState& end, double span_s) {
  // An attitude error rotates all the velocity and position that the specific force has added.
  const Vector3d fall = span_s * gravityInWorld();
  MotionMatrix transition = MotionMatrix::Identity();
  transition.block<3, 3>(3, 0) =
      -skew(end.world_from_body.translation - start.world_from_body.translation -
            span_s * (start.velocity + 0.5 * fall));
  transition.block<3, 3>(6, 0) = -skew(end.velocity - start.velocity - fall);
  transition.block<3, 3>(3, 6).diagonal().setConstant(span_s);
  return transition;
}

MotionMatrix strapdownNoise(double gyro_density, double accel_density, double span_s) {
  const double velocity = square(accel_density) * span_s;
  MotionMatrix noise = MotionMatrix::Zero();
  noise.diagonal() << Vector3d::Constant(square(gyro_density) * span_s),
      Vector3d::Constant(velocity * span_s * span_s / 3.0), Vector3d::Constant(velocity);
  noise.block<3, 3>(3, 6).diagonal().setConstant(0.5 * velocity * span_s);
  noise.block<3, 3>(6, 3) = noise.block<3, 3>(3, 6);
  return noise;
}

}  // namespace boresight
