#pragma once

#include <vector>

#include "estimator/smoother/window.h"

namespace boresight {

/// How well the newest frame's sightings fit their landmarks.
struct SightingReview {
  /// These count only landmarks from earlier frames, since a new one fits whatever the motion.
  std::size_t inliers = 0;
  std::size_t outliers = 0;
  std::size_t settled_inliers = 0;
  double rms_px = 0.0;
  double parallax_rad = NAN;  ///< As in FrameReport.
};

/// The share of the newest frame's sightings that are further off than `outlier_px`, in the camera
/// where it is largest. Only settled landmarks count, unless there are hardly any.
[[nodiscard]] double outlierShare(const Window& window, double outlier_px);

/// Removes every sighting further than `outlier_px` from its landmark. The newest frame's others
/// go into their landmarks' scatter. What the front end should know is appended to `feedback`.
SightingReview removeOutliers(Window& window, double outlier_px,
                              std::vector<TrackFeedback>& feedback);
inline void removeOutliers(Window& window, double outlier_px) {
  std::vector<TrackFeedback> unused;
  removeOutliers(window, outlier_px, unused);
}

}  // namespace boresight
