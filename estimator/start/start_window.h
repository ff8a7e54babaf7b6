#pragma once

#include <optional>
#include <string>
#include <vector>

#include "estimator/smoother/backend_frame.h"
#include "estimator/smoother/solver.h"

// The window of a start: how it grows, and how it is solved.
namespace boresight {

/// The fewest features that a start goes by.
inline constexpr std::size_t kFewestStartFeatures = 12;

/// Adds a keyframe, and solves for the path's shape. The accelerometer hardly counts, and the
/// gyroscope only as far as a clock that is off by up to `clock_reach_s` allows.
void growStart(Window& window, const Measurements& frame, const BackendFrame& lent,
               double clock_reach_s);

/// Whether enough landmarks are ranged by two cameras at once.
[[nodiscard]] bool hasStereo(const Window& window, double pixel_noise_px);

/// How far a start searches the time offset.
[[nodiscard]] double clockReachS(const Params& params);

struct SolvedStart {
  Window window;  ///< Without its outliers.
  std::optional<CalibrationPosterior> calibration = {};
  /// The sightings, beyond each landmark's first, and those of them that fit.
  std::size_t sightings = 0;
  std::size_t inliers = 0;
  std::vector<TrackId> rejected = {};  ///< The landmarks that lost a third of theirs, sorted.
  std::string fault = {};              ///< Why the IMU's part cannot be trusted; empty if it can.

  [[nodiscard]] double inlierShare() const {
    return static_cast<double>(inliers) / static_cast<double>(std::max<std::size_t>(sightings, 1));
  }
};

/// Searches the clocks' offset against a grown window's shape. A linear alignment then adds
/// gravity, velocity and scale, and a solve with the IMU's true weight refines it all, the
/// calibration too. With StartMethod::kInertial, an inertial-only estimate takes the place of that
/// solve.
[[nodiscard]] SolvedStart solveStart(Window window, bool at_rest, const BackendFrame& lent);

/// The deviations of a first state. They fix position and heading, unless something observes them.
[[nodiscard]] StateError firstSigmas(const Params& params);

}  // namespace boresight
