#include "calib/inertial/chain.h"

#include "calib/inertial/board_track.h"
#include "calib/inertial/imu_signal.h"

namespace boresight {
namespace {

/// A knot lies this long before its first image, so that it still precedes the image after the time
/// offset is refined.
constexpr Nanoseconds kKnotLead = 3 * kMillisecond;
constexpr Nanoseconds kWidestKnot = 13 * kMillisecond;
/// A gap in the views is bridged by knots without images. A gap longer than this breaks the chain.
constexpr Nanoseconds kLongestBridge = 2 * kSecond;
constexpr Nanoseconds kLongestLink = 120 * kMillisecond;
constexpr Nanoseconds kBiasPeriod = 500 * kMillisecond;

bool covers(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to) {
  // A sample lies at or before the start, and another at or after the end.
  constexpr Nanoseconds kReach = 50 * kMillisecond;
  return imu.reaches(from - kReach, kReach) && imu.reaches(to + kReach, kReach) &&
         std::ranges::all_of(imu.steps(from, to),
                             [](const ImuStep& step) { return step.gap_s < kLongestImuGapS; });
}

void addKnot(std::vector<Knot>& knots, const ImuBuffer& imu, Knot next) {
  next.linked = !knots.empty() && next.time - knots.back().time < kLongestBridge &&
                covers(imu, knots.back().time, next.time);
  if (next.linked) {
    const Knot last = knots.back();
    const Nanoseconds links = (next.time - last.time - 1) / kLongestLink + 1;
    for (Nanoseconds i = 1; i < links; ++i) {
      knots.push_back(
          {.time = last.time + i * (next.time - last.time) / links,
           .board_from_imu = interpolate(last.board_from_imu, next.board_from_imu,
                                         static_cast<double>(i) / static_cast<double>(links)),
           .linked = true});
    }
  }
  knots.push_back(next);
}

}  // namespace

ChainCamera::ChainCamera(const Camera& camera)
    : initial(std::make_shared<const Camera>(camera)),
      initial_lens(camera.lens.value()),
      size(camera.width, camera.height),
      body_from_camera(camera.body_from_camera),
      time_offset(camera.time_offset),
      lens{initial_lens.model(), initial_lens.parameters()} {}

Camera ChainCamera::placed() const {
  Camera camera = *initial;
  camera.body_from_camera = body_from_camera;
  camera.time_offset = time_offset;
  return camera;
}

void Chain::lay(std::span<const BoardTrack> tracks, const Vector3d& gyro_bias) {
  cameras.clear();
  knots.clear();
  biases.clear();
  observations.clear();
  for (const BoardTrack& track : tracks) {
    cameras.emplace_back(track.camera);
    for (const BoardFix& fix : track.fixes) {
      const Nanoseconds time = fix.stamp + track.camera.time_offset;
      if (covers(imu, time - kWidestKnot, time + kWidestKnot))
        observations.push_back({cameras.size() - 1, 0, fix});
    }
  }
  std::ranges::stable_sort(observations, {}, [&](const ChainObservation& observation) {
    return exposureOf(observation);
  });
  for (ChainObservation& observation : observations) {
    if (knots.empty() || exposureOf(observation) - knots.back().time > kWidestKnot) {
      Pose board_from_camera = observation.fix.camera_from_board.inverse();
      board_from_camera.translation *= scale;
      addKnot(knots, imu,
              {exposureOf(observation) - kKnotLead,
               board_from_camera * cameras[observation.camera].body_from_camera.inverse()});
    }
    observation.knot = knots.size() - 1;
  }
  for (std::size_t i = 0; i < knots.size(); ++i) {
    const Knot& before = knots[knots[i].linked ? i - 1 : i];
    const Knot& after = knots[i + 1 < knots.size() && knots[i + 1].linked ? i + 1 : i];
    if (after.time > before.time)
      knots[i].velocity = (after.board_from_imu.translation - before.board_from_imu.translation) /
                          toSeconds(after.time - before.time);
    if (biases.empty() || knots[i].time - biases.back().start >= kBiasPeriod)
      biases.push_back({knots[i].time, {gyro_bias}});
    knots[i].bias = biases.size() - 1;
  }
}

void Chain::correct(std::span<const ImuSample> samples) {
  imu = {};
  const ImuCorrection correction{gyro_matrix, accel_matrix};
  for (const ImuSample& sample : samples) imu.add(correction(sample));
}

void Chain::rescale(double new_scale) {
  const double stretch = new_scale / std::exchange(scale, new_scale);
  for (Knot& knot : knots) {
    knot.board_from_imu.translation *= stretch;
    knot.velocity *= stretch;
  }
}

Preintegration Chain::integrate(std::size_t knot, Nanoseconds until) const {
  Preintegration motion(biases[knots[knot].bias].bias,
                        {gyro_excess * noise.gyro, accel_excess * noise.accel});
  motion.integrate(imu.steps(knots[knot].time, until));
  return motion;
}

std::vector<Vector2d> Chain::errors(std::size_t camera, std::span<const Corner> corners,
                                    const Pose& camera_from_board) const {
  std::vector<Vector2d> result;
  result.reserve(corners.size());
  for (const Corner& corner : corners) {
    const auto pixel = cameras[camera].lens.project(
        camera_from_board * placeOf(*board, corner.id, cameras[camera].shape));
    result.emplace_back(pixel.value_or(Vector2d::Constant(INFINITY)) - corner.pixel);
  }
  return result;
}

}  // namespace boresight
