#include "calib/camera/clock_offset.h"

#include <numeric>

#include "calib/bundle/numbering.h"
#include "calib/camera/image_visit.h"
#include "calib/camera/instants.h"
#include "calib/target/detection_cache.h"
#include "core/base/statistics.h"
#include "core/geometry/trajectory.h"

namespace boresight {
namespace {

constexpr Nanoseconds kWidestClockOffset = 200 * kMillisecond;
constexpr std::size_t kMostMoments = 16;
constexpr std::size_t kFewestMoments = 8;

/// The board's pose in one camera at an instant, and its trajectory in another around that time.
struct Moment {
  Nanoseconds time = 0;
  Pose still;
  std::size_t followed_view = 0;
  Trajectory followed = {};
};

std::vector<Moment> sharedMoments(const CameraCalibration& calibration, std::size_t still,
                                  std::size_t followed) {
  const std::vector<View>& views = calibration.capture.views;
  std::vector<Moment> all;
  for (std::size_t i = 0; i < views.size(); ++i) {
    if (views[i].camera != still || calibration.views[i].fate != ViewFate::kUsed) continue;
    for (std::size_t j = 0; j < views.size(); ++j) {
      if (views[j].camera == followed && views[j].instant == views[i].instant &&
          calibration.views[j].fate == ViewFate::kUsed)
        all.push_back(
            {calibration.capture.timeOf(views[i]), calibration.views[i].camera_from_board, j});
    }
  }
  const std::size_t count = std::min(all.size(), kMostMoments);
  std::vector<Moment> chosen;
  chosen.reserve(count);
  for (std::size_t i = 0; i < count; ++i) chosen.push_back(all[i * all.size() / count]);
  return chosen;
}

/// Locates the board. If it has no markers, takes the numbering whose pose is nearest to `near`.
std::optional<Pose> locateNear(const Board& board, const Lens& lens, const Detection& found,
                               const Pose& near) {
  if (found.corners.empty()) return std::nullopt;
  const BoardPose own = locateBoard(board, BoardShape::Zero(), lens, found.corners);
  if (!std::isfinite(own.error_px)) return std::nullopt;
  const std::vector<Numbering> numberings = numberingsOf(board, found, own.camera_from_board);
  return nearestNumbering(board, numberings, near).numbering->camera_from_board;
}

void followBoard(const CameraCalibration& calibration, std::size_t camera,
                 std::span<Moment> moments, const Executor& executor, const Progress& progress) {
  const Capture& capture = calibration.capture;
  Capture around{capture.log, capture.board, capture.cameras, {}, {}};
  const CameraStream& stream = around.streamOf(camera);
  const Nanoseconds reach = kWidestClockOffset + stream.usualPeriod();
  for (std::size_t i = 0; i < moments.size(); ++i) {
    Nanoseconds next = moments[i].time - reach;
    for (View view{camera, 0, i, {}}; view.image < stream.times.size(); ++view.image) {
      const Nanoseconds time = around.timeOf(view);
      if (time < next || time > moments[i].time + reach) continue;
      around.views.push_back(view);
      next = time + kLeastImageStep;
    }
  }
  std::vector<std::size_t> numbers(around.views.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::vector<std::optional<Pose>> poses(numbers.size());
  DetectionCache cache(capture.cache, capture.log->index().name, *capture.board);
  visitImages(
      around, numbers, executor,
      {.work =
           [&](std::size_t i, const Image& image) {
             const std::size_t paired = moments[around.views[i].instant].followed_view;
             poses[i] = locateNear(*around.board, calibration.cameras[camera].camera.lens.value(),
                                   cache.find(image), calibration.views[paired].camera_from_board);
           },
       .progress = [&](double share) { progress("Comparing the cameras' clocks", share); }});
  cache.save();
  for (std::size_t i = 0; i < poses.size(); ++i) {
    if (const std::optional<Pose>& pose = poses[i])
      moments[around.views[i].instant].followed.push_back({around.timeOf(around.views[i]), *pose});
  }
}

Vector3d medianOfEachAxis(std::span<const Vector3d> vectors) {
  Vector3d result;
  std::vector<double> values(vectors.size());
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(vectors, values.begin(), [axis](const Vector3d& v) { return v[axis]; });
    result[axis] = quantileInPlace<double>(values, 0.5);
  }
  return result;
}

/// The trimmed mean distance in metres between the board poses of the two cameras, after adding
/// `offset` to the followed camera's times and fitting the extrinsics. The worst quarter is
/// ignored.
double misfitAt(std::span<const Moment> moments, Nanoseconds offset, double board_radius_m) {
  std::vector<std::pair<Pose, Pose>> pairs;
  for (const Moment& moment : moments) {
    if (const std::optional<Pose> pose = poseAt(moment.followed, moment.time - offset))
      pairs.emplace_back(moment.still, *pose);
  }
  if (pairs.size() < kFewestMoments) return INFINITY;
  const auto typical = [&](const auto& of) {
    std::vector<Vector3d> vectors;
    vectors.reserve(pairs.size());
    for (const auto& [a, b] : pairs) vectors.push_back(of(a, b));
    return medianOfEachAxis(vectors);
  };
  Pose between{pairs[0].first.rotation * pairs[0].second.rotation.conjugate()};
  between.rotation *= expRotation(typical([&](const Pose& a, const Pose& b) {
    return logRotation(between.rotation.conjugate() * a.rotation * b.rotation.conjugate());
  }));
  between.translation = typical([&](const Pose& a, const Pose& b) {
    return Vector3d(a.translation - between.rotation * b.translation);
  });
  std::vector<double> distances;
  for (const auto& [a, b] : pairs) {
    const Vector6d step = stepBetween(a, between * b);
    distances.push_back(board_radius_m * step.head<3>().norm() + step.tail<3>().norm());
  }
  std::ranges::sort(distances);
  distances.resize(3 * distances.size() / 4);
  return std::reduce(distances.begin(), distances.end()) / static_cast<double>(distances.size());
}

}  // namespace

std::optional<Nanoseconds> findClockOffset(const CameraCalibration& calibration,
                                           const CameraLink& link, const Executor& executor,
                                           const Progress& progress) {
  const Capture& capture = calibration.capture;
  // The faster camera's poses are interpolated.
  const bool second_is_followed =
      capture.streamOf(link.second).usualPeriod() <= capture.streamOf(link.first).usualPeriod();
  const auto [still, followed] =
      second_is_followed ? std::pair(link.first, link.second) : std::pair(link.second, link.first);
  const Nanoseconds period = capture.streamOf(followed).usualPeriod();
  std::vector<Moment> moments = sharedMoments(calibration, still, followed);
  if (period > kWidestClockOffset || moments.size() < kFewestMoments ||
      !calibration.cameras[followed].camera.lens)
    return std::nullopt;
  followBoard(calibration, followed, moments, executor, progress);

  const double radius_m = capture.board->halfSize().norm();
  std::pair<double, Nanoseconds> best{INFINITY, 0};
  for (Nanoseconds offset = -kWidestClockOffset; offset <= kWidestClockOffset;
       offset += kMillisecond)
    best = std::min(best, {misfitAt(moments, offset, radius_m), offset});
  const auto [misfit_m, offset] = best;
  const double as_stamped_m = misfitAt(moments, 0, radius_m);
  if (!std::isfinite(as_stamped_m) || misfit_m > 0.5 * as_stamped_m ||
      2 * std::abs(offset) <= period || std::abs(offset) == kWidestClockOffset)
    return std::nullopt;
  return second_is_followed ? offset : -offset;
}

}  // namespace boresight
