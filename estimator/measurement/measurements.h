#pragma once

#include <optional>
#include <vector>

#include "estimator/measurement/exposure.h"
#include "estimator/report.h"

// What passes between a front end and a back end. Neither sees anything else of the other.
namespace boresight {

/// Lists of up to this many features are kept on the stack.
inline constexpr std::size_t kUsualFeatures = 512;

/// What a range finder says of a feature's distance from the camera, in 1 / m.
struct RangePrior {
  double inverse_range = 0.0;
  double sigma = 0.0;
};

/// A feature's observation in one image, in a form that is independent of the lens model.
struct Observation {
  TrackId id = 0;
  std::size_t camera = 0;
  Vector3d bearing = Vector3d::UnitZ();  ///< Of unit length.
  /// The lens's Jacobian at the bearing; it turns an error of direction into one in pixels.
  Matrix23d pixel_by_bearing = Matrix23d::Zero();
  Vector2d from_centre_px = Vector2d::Zero();  ///< The pixel minus the principal point.
  std::optional<RangePrior> range = {};
  double readout_share = 0.0;  ///< Camera::readoutShare of its row.
};

/// Absolute measurements of one frame's pose, from sources other than the cameras and the IMU.
struct Aids {
  struct Height {
    double height_m;
    double sigma_m;
  };
  struct Heading {
    Quaterniond world_from_body;  ///< Only its yaw is used.
    double sigma_rad;
  };

  std::optional<Height> height;
  std::optional<Heading> heading;
  std::optional<Vector3d> origin;  ///< The body's position before take-off.

  [[nodiscard]] bool any() const { return height || heading || origin; }
  /// Inflates the deviations so that measurements `step_s` apart weigh as much as one in each of
  /// those spans.
  void widen(double step_s, double height_span_s, double heading_span_s) {
    if (height) height->sigma_m *= std::sqrt(std::max(1.0, height_span_s / step_s));
    if (heading) heading->sigma_rad *= std::sqrt(std::max(1.0, heading_span_s / step_s));
  }
  /// Transforms the measurements to another frame whose z is up.
  void move(const Pose& other_from_world) {
    if (height) height->height_m += other_from_world.translation.z();
    if (heading) heading->world_from_body = other_from_world.rotation * heading->world_from_body;
    if (origin) origin = other_from_world * *origin;
  }
};

/// One frame, as a back end takes it.
struct Measurements {
  Nanoseconds time = 0;
  std::vector<ImuStep> steps;             ///< Since the frame before.
  std::vector<Observation> observations;  ///< By id, then by camera.
  std::vector<Exposure> exposures;        ///< For each camera.
  /// The sorted ids of features that have proved fixed in the image. Their earlier observations
  /// must be discarded.
  std::vector<TrackId> withdrawn = {};
  bool still = false;   ///< The images have not moved for a while, or it stands on the ground.
  bool steady = false;  ///< The IMU shows no turn and no acceleration.
  Aids aids = {};
  std::optional<double> scene_inverse_depth = {};  ///< By the range finder.

  /// Blanks it for the next frame. Its lists keep their memory.
  void clear() {
    time = 0;
    steps.clear();
    observations.clear();
    exposures.clear();
    withdrawn.clear();
    still = steady = false;
    aids = {};
    scene_inverse_depth.reset();
  }
};

/// What is expected of a camera's image before it is looked at.
struct CameraPrediction {
  /// From the camera's last image to this one; empty without an IMU.
  std::optional<Pose> now_from_before;
  /// False while only the rotation is known.
  bool has_translation = false;
  Pose body_from_camera;  ///< As its Exposure has it.
  bool stopped = false;   ///< It has had no image for so long that its tracks no longer count.
  Shutter shutter = {};
  Shutter shutter_before = {};  ///< Of its last image.

  /// As `now_from_before`, which must be set, but between the capture times of two rows.
  [[nodiscard]] Pose betweenRows(double share_now, double share_before) const {
    if (!shutter.rolls()) return now_from_before.value();
    return shutter.middleFromRow(share_now).inverse() * now_from_before.value() *
           shutter_before.middleFromRow(share_before);
  }
};

/// What a back end has learnt about one observation.
struct TrackFeedback {
  TrackId id = 0;
  std::size_t camera = 0;
  bool outlier = false;
  std::optional<double> inverse_range;     ///< 1 / metres from the camera, once it is known.
  TrackFate reason = TrackFate::kOutlier;  ///< For an outlier.
  TrackHold hold = TrackHold::kNone;
  float residual_px = NAN;
};

}  // namespace boresight
