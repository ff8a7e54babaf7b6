#pragma once

#include <optional>
#include <vector>

#include "core/geometry/trajectory.h"

// What loop closure has found.
namespace boresight {

struct Loop {
  struct End {
    Nanoseconds time;
    std::size_t camera;
    Nanoseconds stamp = 0;  ///< As in FrameReport: it names the frame.
  };
  /// The pixels of one landmark.
  struct Match {
    Eigen::Vector2f then;
    Eigen::Vector2f now;
  };

  End then;
  End now;
  std::vector<Match> matches;
  /// How far it moved the newest pose of the corrected path.
  double correction_m = 0.0;
  double correction_deg = 0.0;
  bool relocalised = false;  ///< It ties the flight to what it was before tracking was lost.
};

struct LoopCounts {
  std::size_t keyframes = 0;
  std::size_t queries = 0;      ///< Keyframes for which places were searched.
  std::size_t comparisons = 0;  ///< Of one image with one place, by their words.
  std::size_t checks = 0;       ///< Geometric ones.
  std::size_t look_alikes = 0;  ///< Keyframes that matched a place where the rig cannot be.
  std::size_t words = 0;
  std::size_t adjusted_landmarks = 0;  ///< Zero without a bundle adjustment.
};

/// The gate at one keyframe.
struct GateSample {
  Nanoseconds time;
  double radius_m;     ///< The widest, with its drift.
  std::size_t places;  ///< Those that were compared.
};

struct LoopResult {
  Trajectory corrected;  ///< A pose for each of the live path's.
  std::vector<Loop> loops;
  LoopCounts counts;
  std::vector<GateSample> gate;
  /// Processor time, where a replay has measured it: for all keyframes, and for the bundle.
  double search_ms = 0.0;
  double bundle_ms = 0.0;
};

}  // namespace boresight
