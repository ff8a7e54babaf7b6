#include "calib/inertial/chain_summary.h"

#include "calib/inertial/view_cost.h"
#include "core/rig/sources.h"

namespace boresight {
namespace {

/// The mean acceleration about a knot along the IMU's axes, over enough time to leave out
/// vibration.
Vector3d meanAccelerationAt(const std::vector<Knot>& knots, std::size_t number) {
  std::size_t end = number;
  while (end + 1 < knots.size() && knots[end + 1].linked &&
         knots[end].time - knots[number].time < kSecond / 10)
    ++end;
  if (end == number) return Vector3d::Zero();
  return knots[number].board_from_imu.rotation.conjugate() *
         (knots[end].velocity - knots[number].velocity) /
         toSeconds(knots[end].time - knots[number].time);
}

void summariseObservations(const Chain& chain, const Executor& executor, ImuCalibration& result) {
  std::vector<Vector2d> squares(chain.observations.size());
  executor.forEach(chain.observations.size(), [&](std::size_t i) {
    const ChainObservation& observation = chain.observations[i];
    const auto sum_at = [&](const Pose& pose) {
      double sum = 0.0;
      for (const Vector2d& error : chain.errors(observation.camera, observation.corners, pose))
        sum += error.squaredNorm();
      return sum;
    };
    const double joint = sum_at(PosePredictor(chain, observation).cameraFromBoard());
    // The observation's own pose dates from an earlier round, when the lens may have differed.
    squares[i] = {joint, std::min(joint, sum_at(observation.fix.camera_from_board))};
  });
  for (std::size_t i = 0; i < chain.observations.size(); ++i) {
    const ChainObservation& observation = chain.observations[i];
    PlacedCamera& camera = result.cameras[observation.camera];
    if (!observation.used || !squares[i].allFinite()) {
      ++camera.rejected;
      continue;
    }
    ++camera.views;
    camera.corners += observation.corners.size();
    camera.rms_px += squares[i][0];
    camera.own_rms_px += squares[i][1];
    camera.excitation.push += meanAccelerationAt(chain.knots, observation.knot).cwiseAbs2();
    camera.errors_px.emplace_back(
        toSeconds(chain.exposureOf(observation) - chain.knots.front().time),
        std::sqrt(squares[i][0] / static_cast<double>(observation.corners.size())));
  }
  for (PlacedCamera& camera : result.cameras) {
    camera.rms_px = std::sqrt(camera.rms_px / static_cast<double>(camera.corners));
    camera.own_rms_px = std::sqrt(camera.own_rms_px / static_cast<double>(camera.corners));
    camera.excitation.push =
        (camera.excitation.push / static_cast<double>(camera.views)).cwiseSqrt();
  }
}

std::vector<SignalPair> signalsOf(const Chain& chain) {
  std::vector<SignalPair> signals;
  for (std::size_t i = 1; i < chain.knots.size(); ++i) {
    const Knot& a = chain.knots[i - 1];
    const Knot& b = chain.knots[i];
    if (!b.linked) continue;
    const Preintegration motion = chain.integrate(i - 1, b.time);
    const ImuDelta delta = motion.delta(motion.bias());
    const double dt = motion.duration();
    const Quaterniond to_first = a.board_from_imu.rotation.conjugate();
    signals.push_back({toSeconds(a.time - chain.knots.front().time) + 0.5 * dt,
                       a.linked,
                       {a.time, logRotation(delta.rotation) / dt, delta.velocity / dt},
                       {a.time, logRotation(to_first * b.board_from_imu.rotation) / dt,
                        to_first * ((b.velocity - a.velocity) / dt - chain.gravity)}});
  }
  return signals;
}

void markPlacedValues(PlacedCamera& placed) {
  const CameraDeviations& deviations = placed.deviations;
  const auto mark = [&](CameraValue value, double deviation) {
    markMeasured(placed.camera, value, ValueSource::kBoard, deviation);
  };
  mark(CameraValue::kTimeOffset, deviations.offset_s);
  mark(CameraValue::kRotation, deviations.pose.head<3>().maxCoeff());
  mark(CameraValue::kPosition, deviations.pose.tail<3>().maxCoeff());
  if (deviations.lens.size() == 0) return;
  mark(CameraValue::kFocalLength, deviations.lens.head(2).maxCoeff());
  mark(CameraValue::kPrincipalPoint, deviations.lens.segment(2, 2).maxCoeff());
}

}  // namespace

void summariseChain(const Chain& chain, const ChainDeviations& deviations, const Executor& executor,
                    ImuCalibration& result) {
  for (std::size_t i = 0; i < chain.cameras.size(); ++i) {
    const ChainCamera& solved = chain.cameras[i];
    result.cameras[i].camera = solved.placed();
    result.cameras[i].camera.lens = Lens(solved.lens.model, solved.lens.parameters);
    result.cameras[i].deviations = deviations.cameras[i];
    // A lag is known to a few percent, of which about half stays in the offset.
    const double lag_s = result.cameras[i].lag_s;
    result.cameras[i].camera.time_offset -= fromSeconds(lag_s);
    result.cameras[i].deviations.offset_s =
        std::hypot(deviations.cameras[i].offset_s, 0.015 * lag_s);
    markPlacedValues(result.cameras[i]);
  }
  summariseObservations(chain, executor, result);
  ImuCorrection& correction = result.imu.correction.emplace(chain.gyro_matrix, chain.accel_matrix);
  for (const BiasPeriod& period : chain.biases) {
    correction.bias.gyro += period.bias.gyro / static_cast<double>(chain.biases.size());
    correction.bias.accel += period.bias.accel / static_cast<double>(chain.biases.size());
  }
  result.gyro_excess = chain.gyro_excess;
  result.accel_excess = chain.accel_excess;
  result.gravity = chain.gravity;
  result.scale = chain.scale;
  result.deviations = deviations;
  result.signal_pairs = signalsOf(chain);
}

}  // namespace boresight
