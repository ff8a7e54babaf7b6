#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "estimator/report.h"
#include "io/log/playback.h"
#include "io/report/chart.h"

namespace boresight {

/// A feature in one image.
struct FeatureObservation {
  std::size_t frame = 0;
  double seconds = 0.0;
  TrackReport track;
};

using FeatureHistory = std::vector<FeatureObservation>;

/// The report of a frame; null if there is none yet.
using ReportSource = std::function<std::shared_ptr<const FrameReport>(std::size_t)>;

/// The history, in that camera, of the feature nearest to a pixel of a frame. Empty if none lies
/// within `reach_px`. The feature is chosen by position, since its id changes with the parameters.
[[nodiscard]] FeatureHistory followFeature(const Playback& playback, const ReportSource& reports,
                                           std::size_t camera, std::size_t frame,
                                           const Eigen::Vector2f& pixel, float reach_px);

/// The final fate of each track of a frame, in the order of its report. A track that outlasts the
/// reports, or the next 600 frames, counts as tracked.
[[nodiscard]] std::vector<TrackFate> finalFates(const Playback& playback,
                                                const ReportSource& reports, std::size_t camera,
                                                std::size_t frame, const CameraReport& now);

struct FeaturePatch {
  double seconds = 0.0;
  Picture picture;  ///< With the feature in the middle pixel.
};

/// Up to `count` patches, evenly spaced over the history. All have the same contrast stretch.
[[nodiscard]] std::vector<FeaturePatch> cutPatches(const Playback& playback, std::size_t camera,
                                                   const FeatureHistory& history,
                                                   std::size_t count);

/// The feature's residual and its distance from the predicted position, against time.
[[nodiscard]] Chart featureErrorChart(const FeatureHistory& history);
[[nodiscard]] Chart featureDepthChart(const FeatureHistory& history);

}  // namespace boresight
