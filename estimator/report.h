#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/base/names.h"
#include "core/inertial/imu.h"

namespace boresight {

/// A feature has the same id in every camera that tracks it.
using TrackId = std::uint32_t;

/// What became of a track in a frame. From kLeftImage on, it was lost there.
enum class TrackFate : std::uint8_t {
  kTracked,
  kDetected,
  kMatched,  ///< New in this camera, found from its parent.
  kLeftImage,
  kNoMatch,
  kBackwardCheck,
  kCrowded,
  kOutlier,
};
inline constexpr EnumNames<TrackFate, 8> kTrackFateNames{{"tracked", "detected", "matched",
                                                          "left_image", "no_match",
                                                          "backward_check", "crowded", "outlier"}};

struct TrackReport {
  TrackId id = 0;
  std::uint32_t age = 0;  ///< The images before this one in which the camera had it.
  Eigen::Vector2f predicted = Eigen::Vector2f::Zero();
  /// Where it was found; the prediction for a track that was not.
  Eigen::Vector2f position = Eigen::Vector2f::Zero();
  TrackFate fate = TrackFate::kTracked;

  [[nodiscard]] bool alive() const { return fate < TrackFate::kLeftImage; }
};

struct CameraReport {
  bool has_image = false;
  bool frozen = false;              ///< It sent its last image again, which counts as none.
  float fast_threshold = 0.0F;      ///< In grey levels.
  std::vector<TrackReport> tracks;  ///< By id, with those lost in this frame.

  [[nodiscard]] std::size_t aliveCount() const;
  /// The root mean square distance from predicted to found position; empty if nothing was tracked.
  [[nodiscard]] std::optional<double> predictionErrorPx() const;
  [[nodiscard]] const TrackReport* find(TrackId id) const;
};

enum class Status : std::uint8_t {
  kStarting,
  kTracking,
  kAtRest,
  kCoasting,  ///< On the IMU alone.
  kDiverged,  ///< Found so in this frame; a new start follows.
  kTrackOnly,
};

enum class Stage : std::uint8_t {
  kPyramid,
  kTracking,
  kDetection,
  kMatching,
  kSolving,
  kMarginalising
};
inline constexpr EnumNames<Stage, 6> kStageNames{
    {"pyramid", "tracking", "detection", "matching", "solving", "marginalising"}};

/// Wall time. These are the only numbers of a report that differ from run to run.
struct StageTimes {
  std::array<double, kStageNames.names.size()> ms{};

  [[nodiscard]] double total() const;
};

/// All that there is to know about one frame. Overlays, plots, events and benchmarks read only
/// this.
struct FrameReport {
  Nanoseconds time = 0;  ///< On the IMU's clock.
  Status status = Status::kStarting;
  std::string reason;             ///< Why there is no state, in plain words.
  std::optional<NavState> state;  ///< Always finite, and in one world frame across restarts.
  bool keyframe = false;
  double imu_gap_s = 0.0;  ///< The longest time without an IMU sample since the frame before.
  std::vector<CameraReport> cameras;
  std::vector<Eigen::Vector3f> landmarks;  ///< In the world; those of known depth.
  double reprojection_px = 0.0;            ///< Root mean square, over this frame's inliers.
  StageTimes times;
};

}  // namespace boresight
