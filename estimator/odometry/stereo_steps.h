#pragma once

#include <optional>
#include <vector>

#include "core/params/params.h"
#include "estimator/multiview/pose_fit.h"

namespace boresight {

/// The motion from the reference frame to another, as the cameras saw it.
struct VisualStep {
  Pose reference_from_body;
  PoseMatrix covariance;  ///< Rotation (left perturbation) and translation, in the reference frame.
  double rms_px = 0.0;
};

/// Frame-to-frame stereo odometry: the points that a stereo pair ranged in the reference frame are
/// fitted to their observations in the next (3D-2D).
class StereoSteps {
 public:
  struct Result {
    std::optional<VisualStep> step;
    bool renewed = false;  ///< The frame has become the reference.
    std::vector<TrackFeedback> feedback;
  };

  /// A frame becomes the new reference if it triangulates enough features itself.
  [[nodiscard]] Result update(const Measurements& frame, const Pose& guess,
                              const Params::Odometry& params);

  struct RangedFeature {
    TrackId id;
    Vector3d point;  ///< In the body's frame.
  };
  /// Sorted by id.
  [[nodiscard]] const std::vector<RangedFeature>& reference() const { return reference_; }

 private:
  std::vector<RangedFeature> reference_;
};

}  // namespace boresight
