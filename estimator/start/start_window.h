#pragma once

#include <optional>
#include <string>
#include <vector>

#include "estimator/smoother/backend_frame.h"
#include "estimator/smoother/solver.h"

// The window of a start: how it grows, and how it is solved.
namespace boresight {

/// The fewest features that a start can work with.
inline constexpr std::size_t kFewestStartFeatures = 12;

/// Adds a keyframe, and solves for the shape of the path. The accelerometer gets almost no weight,
/// and the gyroscope's noise is inflated for a time offset of up to `clock_reach_s`.
void growStart(Window& window, const Measurements& frame, const BackendFrame& context,
               double clock_reach_s);

/// Whether enough landmarks are ranged by two cameras at once.
[[nodiscard]] bool hasStereo(const Window& window, double pixel_noise_px);

/// How far a start searches the time offset.
[[nodiscard]] double clockReachS(const Params& params);

struct SolvedStart {
  Window window;  ///< Without its outliers.
  std::optional<CalibrationPosterior> calibration = {};
  /// The number of observations, not counting each landmark's first, and how many of them are
  /// inliers.
  std::size_t observations = 0;
  std::size_t inliers = 0;
  /// The sorted ids of the landmarks that lost a third or more of their observations.
  std::vector<TrackId> rejected = {};
  std::string fault = {};  ///< Why the IMU's part cannot be trusted; empty if it can.

  [[nodiscard]] double inlierShare() const {
    return static_cast<double>(inliers) /
           static_cast<double>(std::max<std::size_t>(observations, 1));
  }
};

/// Searches the clocks' offset against a grown window's shape. A linear alignment then adds
/// gravity, velocity and scale, and a solve with the IMU's true weight refines it all, the
/// calibration too. With StartMethod::kInertial, an inertial-only estimate takes the place of that
/// solve.
[[nodiscard]] SolvedStart solveStart(Window window, bool at_rest, const BackendFrame& context);

/// The prior standard deviations of a first state. They fix the gauge: the position and, unless the
/// heading aid is on, the yaw.
[[nodiscard]] StateError firstSigmas(const Params& params);

}  // namespace boresight
