#pragma once

#include <vector>

#include "estimator/smoother/window.h"

namespace boresight {

/// How well the newest frame's observations fit their landmarks.
struct ObservationReview {
  /// These count only landmarks from earlier frames, since a new one fits whatever the motion.
  std::size_t inliers = 0;
  std::size_t outliers = 0;
  std::size_t settled_inliers = 0;
  double rms_px = 0.0;
  double parallax_rad = NAN;  ///< As in FrameReport.
};

/// The fraction of the newest frame's observations with an error above `outlier_px`, in the worst
/// camera. Only settled landmarks count, unless there are very few.
[[nodiscard]] double outlierShare(const Window& window, double outlier_px);

/// Removes every observation whose reprojection error exceeds `outlier_px`. The newest frame's
/// inliers update their landmarks' noise estimates. Results for the front end are appended to
/// `feedback`.
ObservationReview removeOutliers(Window& window, double outlier_px,
                                 std::vector<TrackFeedback>& feedback);
inline void removeOutliers(Window& window, double outlier_px) {
  std::vector<TrackFeedback> unused;
  removeOutliers(window, outlier_px, unused);
}

}  // namespace boresight
