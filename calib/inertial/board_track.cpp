#include "calib/inertial/board_track.h"

#include <map>
#include <set>

#include "calib/bundle/lens_start.h"
#include "calib/target/placement.h"
#include "core/base/statistics.h"
#include "core/geometry/trajectory.h"
#include "core/inertial/preintegration.h"
#include "core/rig/sources.h"

namespace boresight {
namespace {

bool looksUnmoved(const std::vector<Corner>& before, const std::vector<Corner>& now) {
  constexpr double kStillPx = 0.2;
  std::vector<double> shifts;
  for (const Corner& corner : now) {
    const auto same = std::ranges::lower_bound(before, corner.id, {}, &Corner::id);
    if (same != before.end() && same->id == corner.id)
      shifts.push_back((same->pixel - corner.pixel).norm());
  }
  return !shifts.empty() && quantile(shifts, 0.75) < kStillPx;
}

/// Whether the detection has only one placement on the board for each quarter turn.
bool spansBoard(const Board& board, const Detection& detection) {
  std::set<int> turns;
  return std::ranges::all_of(placementsOf(board, detection), [&](const Placement& placement) {
    return turns.insert(placement.turns).second;
  });
}

}  // namespace

BoardTrack trackBoard(const Capture& capture, std::size_t camera, const Executor& executor) {
  const CapturedCamera& source = capture.cameras[camera];
  const Board& board = *capture.board;
  BoardTrack track{source.camera};
  const Lens& lens = track.camera.lens.emplace(source.known.value().lens.value());
  copyProvenance(*source.known, track.camera, kLensValues);
  std::vector<BoardFix> all;
  for (std::size_t i = 0; i < capture.views.size(); ++i) {
    const View& view = capture.views[i];
    if (view.camera == camera && view.usable())
      all.push_back({i, capture.streamOf(camera).times[view.image], view.detection, {}});
  }
  // The first image of a freeze may be older than its stamp too.
  std::vector<bool> repeated(all.size());
  for (std::size_t i = 1; i < all.size(); ++i) {
    if (!looksUnmoved(all[i - 1].detection.corners, all[i].detection.corners)) continue;
    repeated[i - 1] = repeated[i] = true;
    track.repeats.emplace_back(all[i - 1].stamp, all[i].stamp);
  }
  std::vector<double> errors_px(all.size(), INFINITY);
  executor.forEach(all.size(), [&](std::size_t i) {
    if (repeated[i]) return;
    if (!spansBoard(board, all[i].detection)) {
      errors_px[i] = NAN;
      return;
    }
    const BoardPose pose =
        locateBoard(board, BoardShape::Zero(), lens, spreadCorners(all[i].detection.corners, 32));
    all[i].camera_from_board = pose.camera_from_board;
    errors_px[i] = pose.error_px;
  });
  for (std::size_t i = 0; i < all.size(); ++i) {
    track.partial += std::isnan(errors_px[i]) ? 1 : 0;
    if (std::isfinite(errors_px[i])) track.fixes.push_back(std::move(all[i]));
  }
  std::erase_if(errors_px, [](double error) { return !std::isfinite(error); });
  track.error_px = median(errors_px);
  return track;
}

void numberAlike(const Board& board, std::span<BoardTrack> tracks, const ImuBuffer& imu,
                 const Vector3d& gyro_bias) {
  if (board.target().coded()) return;
  std::multimap<Nanoseconds, std::pair<const Camera*, BoardFix*>> by_time;
  for (BoardTrack& track : tracks) {
    for (BoardFix& fix : track.fixes)
      by_time.emplace(fix.stamp + track.camera.time_offset, std::pair(&track.camera, &fix));
  }
  std::optional<StampedPose> last;
  for (const auto& [time, entry] : by_time) {
    const Quaterniond camera_from_imu = entry.first->body_from_camera.rotation.conjugate();
    BoardFix& fix = *entry.second;
    const Quaterniond seen = fix.camera_from_board.rotation.conjugate() * camera_from_imu;
    const Quaterniond expected =
        last ? last->world_from_body.rotation * gyroRotation(imu, last->time, time, gyro_bias)
             : seen;
    const Placement best =
        std::ranges::min(placementsOf(board, fix.detection), {}, [&](const Placement& placement) {
          return expected.angularDistance(newFromOld(board, placement).rotation * seen);
        });
    fix.detection = renumbered(board, fix.detection, best);
    fix.camera_from_board = fix.camera_from_board * newFromOld(board, best).inverse();
    last = {time, {newFromOld(board, best).rotation * seen}};
  }
}

}  // namespace boresight
