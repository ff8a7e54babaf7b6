#include "workbench/batch/batch.h"

#include "calib/camera/lens_fit.h"
#include "core/base/statistics.h"
#include "core/inertial/preintegration.h"

namespace boresight {

BatchCamera::BatchCamera(const Camera& camera)
    : body_from_camera(camera.body_from_camera),
      time_offset_s(toSeconds(camera.time_offset)),
      readout_s(camera.readout_s),
      lens{camera.lens.value().model(), camera.lens.value().parameters()},
      size(camera.width, camera.height) {}

void BatchCamera::move(const Eigen::VectorXd& step) {
  body_from_camera = moved(body_from_camera, step.head<6>());
  time_offset_s += step[kTimeOffsetPart];
  drift += step[kTimeDriftPart];
  jitter_share += step[kJitterPart];
  radial_px += step.segment<3>(kRadialPart);
  readout_s = std::clamp(readout_s + step[kReadoutPart], -kLongestReadoutS, kLongestReadoutS);
  const std::vector<std::string> names = lensParameterNames(lens.model);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto [least, most] = lensParameterRange(lens.model, names[i]);
    lens.parameters[i] =
        std::clamp(lens.parameters[i] + step[kLensPart + static_cast<int>(i)], least, most);
  }
}

Eigen::VectorXd BatchCamera::stepTo(const BatchCamera& other) const {
  const auto count = std::ssize(lens.parameters);
  Eigen::VectorXd step(blockSize());
  step << stepBetween(body_from_camera, other.body_from_camera),
      other.time_offset_s - time_offset_s, other.drift - drift, other.jitter_share - jitter_share,
      other.readout_s - readout_s, other.radial_px - radial_px,
      Eigen::VectorXd::Map(other.lens.parameters.data(), count) -
          Eigen::VectorXd::Map(lens.parameters.data(), count);
  return step;
}

// Chebyshev's polynomials, in the square of the radius.
Matrix23d BatchCamera::radialShapes(const Vector2d& from_centre_px, Vector3d* slopes) const {
  const Vector2d outwards = 2.0 * from_centre_px / size.norm();
  const double x = 2.0 * outwards.squaredNorm() - 1.0;
  const double second = 2.0 * x * x - 1.0;
  const double third = 2.0 * x * second - x;
  const Vector3d values(second, third, 2.0 * x * third - second);
  if (slopes != nullptr) {
    const Vector3d by_x(4.0 * x, 12.0 * x * x - 3.0, 16.0 * x * second);
    *slopes = 2.0 / size.norm() * (values + 2.0 * (x + 1.0) * by_x);
  }
  return outwards * values.transpose();
}

Camera BatchCamera::appliedTo(Camera camera) const {
  camera.body_from_camera = body_from_camera;
  camera.time_offset = fromSeconds(time_offset_s);
  camera.readout_s = readout_s;
  camera.lens = lensOf(lens);
  return camera;
}

NavState BatchFrame::imuState() const {
  NavState imu = state;
  imu.world_from_body.rotation *= expRotation(-shake);
  return imu;
}

std::vector<ImuStep> Batch::steps(std::size_t flight, Nanoseconds from, Nanoseconds to) const {
  std::vector<ImuStep> result = flights[flight].imu->steps(from, to);
  for (ImuStep& step : result) {
    step.gyro = gyro_matrix * step.gyro;
    step.accel = accel_matrix * step.accel;
  }
  return result;
}

NavState Batch::stateFrom(const BatchFrame& frame, Nanoseconds time) const {
  NavState state = frame.imuState();
  if (time >= frame.time) return predictState(state, steps(frame.flight, frame.time, time));
  // Backwards in time, velocities and rates change their signs, and forces do not.
  std::vector<ImuStep> reversed = steps(frame.flight, time, frame.time);
  std::ranges::reverse(reversed);
  for (ImuStep& step : reversed) step.gyro = 2.0 * state.bias.gyro - step.gyro;
  state.velocity = -state.velocity;
  state = predictState(state, reversed);
  state.velocity = -state.velocity;
  return state;
}

void Batch::placeViews() {
  for (BatchView& view : views) {
    const BatchCamera& camera = cameras[view.camera];
    const BatchFrame& frame = frames[view.frame];
    view.body.time =
        view.stamp + fromSeconds(camera.time_offset_s + camera.drift * view.terms.elapsed_s -
                                 camera.jitter_share * view.terms.unevenness_s);
    view.body.shutter.readout_s = camera.readout_s;
    // Over these few milliseconds the matrices do not matter, unless a sensor is grossly wrong.
    NavState state = frame.state;
    state.bias = {gyro_matrix.inverse() * state.bias.gyro,
                  accel_matrix.inverse() * state.bias.accel};
    view.body.place(*flights[frame.flight].imu, frame.time, state);
  }
}

Pose Batch::worldFromCamera(const BatchView& view) const {
  return frames[view.frame].state.world_from_body * view.body.frame_from_exposure *
         cameras[view.camera].body_from_camera;
}

double Batch::usualInverseDepth() const {
  constexpr double kFurthestM = 300.0;
  std::vector<double> values;
  for (const BatchLandmark& landmark : landmarks) {
    if (landmark.point[2] > 0.0) values.push_back(landmark.point[2]);
  }
  return std::max(median(values), 1.0 / kFurthestM);
}

void Batch::keepFrames(const std::vector<bool>& kept) {
  std::vector<std::size_t> frame_numbers(frames.size());
  std::vector<BatchFrame> kept_frames;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    frame_numbers[i] = kept_frames.size();
    if (!kept[i]) continue;
    kept_frames.push_back(frames[i]);
    if (i > 0 && !kept[i - 1]) kept_frames.back().linked = false;
  }
  std::vector<std::size_t> view_numbers(views.size());
  std::vector<BatchView> kept_views;
  for (std::size_t i = 0; i < views.size(); ++i) {
    view_numbers[i] = kept_views.size();
    if (!kept[views[i].frame]) continue;
    kept_views.push_back(views[i]);
    kept_views.back().frame = frame_numbers[views[i].frame];
  }
  for (BatchLandmark& landmark : landmarks) {
    std::erase_if(landmark.observations,
                  [&](const BatchObservation& seen) { return !kept[views[seen.view].frame]; });
    for (BatchObservation& seen : landmark.observations) seen.view = view_numbers[seen.view];
  }
  frames = std::move(kept_frames);
  views = std::move(kept_views);
}

Batch Batch::slice(std::size_t first, std::size_t end) const {
  std::vector<bool> kept(frames.size());
  for (std::size_t i = first; i < end; ++i) kept[i] = true;
  Batch part = *this;
  part.keepFrames(kept);
  std::erase_if(part.landmarks, [](const BatchLandmark& landmark) {
    return std::ranges::count(landmark.observations, true, &BatchObservation::used) < 3;
  });
  return part;
}

Trajectory Batch::trajectory(std::size_t flight) const {
  constexpr Nanoseconds kReach = kSecond / 4;
  const auto own = std::ranges::equal_range(frames, flight, {}, &BatchFrame::flight);
  Trajectory path;
  if (own.empty()) return path;
  for (const Nanoseconds stamp : flights[flight].stamps) {
    const Nanoseconds time = stamp + fromSeconds(cameras.front().time_offset_s);
    const auto next = std::ranges::upper_bound(own, time, {}, &BatchFrame::time);
    const auto pose_from = [&](const BatchFrame& frame) {
      return stateFrom(frame, time).world_from_body;
    };
    if (next != own.end() && next->linked) {
      const BatchFrame& before = *(next - 1);
      const double share = toSeconds(time - before.time) / toSeconds(next->time - before.time);
      path.push_back({time, interpolate(pose_from(before), pose_from(*next), share)});
    } else if (next != own.begin() && time - (next - 1)->time < kReach) {
      path.push_back({time, pose_from(*(next - 1))});
    } else if (next != own.end() && next->time - time < kReach) {
      path.push_back({time, pose_from(*next)});
    }
  }
  return path;
}

}  // namespace boresight
