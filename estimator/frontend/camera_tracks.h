#pragma once

#include "core/base/working_memory.h"
#include "estimator/frontend/outlier_map.h"
#include "estimator/frontend/track.h"
#include "estimator/measurement/measurements.h"
#include "estimator/pixels/pyramid.h"

namespace boresight {

/// The front end's state for one camera: its tracks and its last two images. A CameraTracker owns
/// it and passes it to a TrackingMethod, so the method can be changed in flight.
struct CameraTracks {
  std::shared_ptr<const Camera> camera;
  SharedPool anchors;  ///< Holds the tracks' first-view patches. All cameras share its memory.
  std::vector<Track> tracks = {};  ///< Sorted by id.
  Pyramid last = {};               ///< The image that the tracks are in.
  Pyramid next = {};               ///< The image that they are about to be followed into.
  /// Found in the newer image, if the method uses keypoints.
  std::vector<Keypoint> keypoints = {};
  OutlierMap outlier_map = {};
  std::size_t images = 0;  ///< The number of images processed so far.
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
  /// The last image motion of the tracked feature nearest to `pixel`.
  [[nodiscard]] Eigen::Vector2f stepNear(const Eigen::Vector2f& pixel) const;
  /// Whether tracks can be predicted from the camera's estimated motion.
  [[nodiscard]] bool isPredicted(const CameraPrediction& prediction,
                                 const Params::Frontend& params) const {
    return params.imu_prediction && prediction.now_from_before && camera->lens;
  }
  /// Where a track is expected in the next image; empty if that is out of the lens's sight.
  [[nodiscard]] std::optional<Warp> expect(const Track& track, const CameraPrediction& prediction,
                                           double typical_inverse_range,
                                           const Params::Frontend& params) const;
  /// Whether a new track passes the gradient gate. A refusal is recorded in the report.
  bool passesGradient(const Track& track, const Params::Gates& params, TrackId& next_id,
                      CameraReport& report) const;
  /// Takes in new tracks; empty entries and masked ones are passed over.
  void add(std::span<std::optional<Track>> fresh, TrackFate fate, CameraReport& report);
};

}  // namespace boresight
