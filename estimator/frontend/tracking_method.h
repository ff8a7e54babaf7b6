#pragma once

#include "core/base/executor.h"
#include "estimator/frontend/adaptive_threshold.h"
#include "estimator/frontend/camera_tracks.h"
#include "estimator/frontend/cross_match.h"

namespace boresight {

/// What every step of a TrackingMethod works with.
struct TrackingContext {
  const Params& params;
  const Executor& executor;
  CameraReport& report;  ///< For the camera whose tracks are being changed.
};

/// Where a camera may start tracks, and how many.
struct DetectionRequest {
  std::optional<Box> excluded;  ///< The box that its parent supplies with features.
  DetectionPlan plan;
  TrackId& next_id;
};

/// How a front end finds features and finds them again. Gates, masks and the links between cameras
/// are the same for all of them. A method has no state, so that the estimator stays a plain value.
class TrackingMethod {
 public:
  TrackingMethod() = default;
  TrackingMethod(const TrackingMethod&) = delete;
  TrackingMethod& operator=(const TrackingMethod&) = delete;
  virtual ~TrackingMethod() = default;

  /// The keypoints of a new image; none for a method that works on the pixels.
  [[nodiscard]] virtual std::vector<Keypoint> findKeypoints(const Pyramid& image,
                                                            const Params& params) const = 0;
  /// Moves each track from the last image into the next, and writes its entry in the report. A
  /// feature of unknown range is taken to be at `typical_inverse_range`.
  virtual void follow(CameraTracks& state, const CameraPrediction& prediction,
                      double typical_inverse_range, const TrackingContext& context) const = 0;
  /// Starts tracks in the last image, in cells of the grid that have none.
  virtual void detect(CameraTracks& state, const DetectionRequest& request,
                      const TrackingContext& context) const = 0;
  /// Whether to look for a parent's track in its child now. The parent has taken `unmatched_images`
  /// since the two were last matched.
  [[nodiscard]] virtual bool isDueForMatch(const Track& track,
                                           std::uint32_t unmatched_images) const = 0;
  /// Sets each of `matches` to the child's track of the parent's feature at the same position in
  /// `wanted`, if it finds one.
  virtual void match(const CameraPair& pair, std::span<const Track* const> wanted,
                     const TrackingContext& context,
                     std::span<std::optional<Track>> matches) const = 0;
};

/// The only place that tells the front ends apart.
[[nodiscard]] const TrackingMethod& trackingMethod(FrontendKind kind);

}  // namespace boresight
