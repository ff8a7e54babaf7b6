#pragma once

#include "core/base/working_memory.h"
#include "estimator/frontend/distrust_map.h"
#include "estimator/frontend/track.h"
#include "estimator/measurement/measurements.h"
#include "estimator/pixels/pyramid.h"

namespace boresight {

/// What the front end knows of one camera: its tracks and its last two images. A CameraTracker owns
/// it and lends it to a TrackingMethod, so the method can be changed in flight.
struct CameraTracks {
  std::shared_ptr<const Camera> camera;
  SharedPool anchors;  ///< Holds the tracks' first-view patches. All cameras share its memory.
  std::vector<Track> tracks = {};        ///< Sorted by id.
  Pyramid last = {};                     ///< The image that the tracks are in.
  Pyramid next = {};                     ///< The image that they are about to be followed into.
  std::vector<Keypoint> keypoints = {};  ///< Of the newer image, if the method finds any.
  DistrustMap distrust = {};
  std::size_t images = 0;  ///< How many the tracks have been followed through.
  /// For each cell of the grid, the number of the image before which it is not searched again.
  std::vector<std::size_t> resting_until = {};
  WorkingMemory<std::vector<std::optional<Track>>> found = {};

  [[nodiscard]] bool isThermal() const { return camera->modality == Modality::kThermal; }
  /// A thermal image is soft and its finest detail is the sensor's own, so its features are found
  /// and followed at half size. The first-view patch then places them in the full image.
  [[nodiscard]] int workingLevel(const Params::Frontend& params) const {
    return isThermal() && params.first_view_patches ? 1 : 0;
  }
  /// Whether a feature's patch there would reach into a mask.
  [[nodiscard]] bool isMasked(const Eigen::Vector2f& pixel) const;
  /// How the nearest feature last moved.
  [[nodiscard]] Eigen::Vector2f stepNear(const Eigen::Vector2f& pixel) const;
  /// Whether the back end's motion is there to predict with.
  [[nodiscard]] bool isPredicted(const CameraPrediction& prediction,
                                 const Params::Frontend& params) const {
    return params.imu_prediction && prediction.now_from_before && camera->lens;
  }
  /// Where a track is expected in the next image; empty if that is out of the lens's sight.
  [[nodiscard]] std::optional<Warp> expect(const Track& track, const CameraPrediction& prediction,
                                           double typical_inverse_range,
                                           const Params::Frontend& params) const;
  /// Whether the gradient gate lets a new track pass; if not, the report says so.
  bool passesGradient(const Track& track, const Params::Gates& params, TrackId& next_id,
                      CameraReport& report) const;
  /// Takes in new tracks; empty entries and masked ones are passed over.
  void add(std::span<std::optional<Track>> fresh, TrackFate fate, CameraReport& report);
};

}  // namespace boresight
