#pragma once

#include "core/base/progress.h"
#include "estimator/estimator.h"
#include "io/log/playback.h"
#include "io/sync/camera_turn.h"

namespace boresight {

/// The rotation before_from_after and its information matrix, from the bearings of the same
/// features in two images. It holds with or without translation. `pixel_rad` is the angle of one
/// pixel.
[[nodiscard]] std::pair<Quaterniond, Matrix3d> fitTurn(
    std::span<const std::pair<Vector3d, Vector3d>> bearings, double pixel_rad);

/// The features that two images of one camera share. Times are moved to the IMU's clock by the
/// rig's time offset.
struct ImagePair {
  Nanoseconds from = 0;
  Nanoseconds to = 0;
  std::vector<std::pair<Vector2d, Vector2d>> pixels = {};
};

/// Tracks one camera alone and without the IMU, and needs no lens.
class PairTracker {
 public:
  /// A pair's images are at least `shortest` apart. The playback must outlive this.
  PairTracker(const Playback& playback, std::size_t camera, Nanoseconds shortest);
  /// Goes on over the frames [first, end), and adds the pairs that share enough features.
  void track(std::size_t first, std::size_t end, std::vector<ImagePair>& pairs);

 private:
  const Playback* playback_;
  std::size_t camera_;
  Nanoseconds shortest_;
  Estimator tracker_;
  std::optional<FrameReport> before_;
};

/// The camera's angular velocity over each pair, if it has that lens.
[[nodiscard]] std::vector<CameraTurn> turnsOfPairs(std::span<const ImagePair> pairs,
                                                   const Lens& lens);

/// Measures the camera's angular velocity from its images alone, over the frames [first, end). The
/// camera needs a lens.
[[nodiscard]] std::vector<CameraTurn> measureTurns(const Playback& playback, std::size_t camera,
                                                   std::size_t first, std::size_t end);

/// The turns of a log's first camera over its first `length_s` seconds, on its own clock. A usual
/// lens is assumed whatever the rig, so that the result depends on the log alone.
[[nodiscard]] std::vector<CameraTurn> measureRoughTurns(const std::shared_ptr<const Log>& log,
                                                        double length_s, const Progress& progress);

}  // namespace boresight
