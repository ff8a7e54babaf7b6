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
    Nanoseconds stamp = 0;  ///< Identifies the frame, as in FrameReport.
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
  bool relocalised = false;  ///< The loop reconnects the path across a loss of tracking.
};

struct LoopCounts {
  std::size_t keyframes = 0;
  std::size_t queries = 0;      ///< Keyframes for which places were searched.
  std::size_t comparisons = 0;  ///< Bag-of-words comparisons of an image with a place.
  std::size_t checks = 0;       ///< Geometric verifications.
  std::size_t look_alikes = 0;  ///< Keyframes that matched a place where the rig cannot be.
  std::size_t words = 0;
  std::size_t adjusted_landmarks = 0;  ///< Zero without a bundle adjustment.
};

/// The search for loop candidates at one keyframe.
struct GateSample {
  Nanoseconds time;
  double radius_m;     ///< The search radius plus the largest drift bound.
  std::size_t places;  ///< The number of candidates that passed the gate.
};

struct LoopResult {
  Trajectory corrected;  ///< One pose for each pose of the live path.
  std::vector<Loop> loops;
  LoopCounts counts;
  std::vector<GateSample> gate;
  /// Processor time, where a replay has measured it: for all keyframes, and for the bundle.
  double search_ms = 0.0;
  double bundle_ms = 0.0;
};

}  // namespace boresight
