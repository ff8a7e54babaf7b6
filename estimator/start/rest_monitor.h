#pragma once

#include "estimator/start/steadiness.h"
#include "estimator/start/stillness.h"

namespace boresight {

/// Tells rest and steady flight from the images and the IMU together.
///
/// The IMU alone cannot tell the two apart. So it counts as proof of rest only on the ground, from
/// a start there until the first motion.
class RestMonitor {
 public:
  /// `latest` is as for StillnessDetector; `state` is null before a start. Sets the frame's
  /// `still`, `steady` and origin.
  void update(Measurements& frame, std::span<const Observation> latest, const NavState* state,
              const Params& params);
  /// Nothing shows any motion.
  [[nodiscard]] bool seemsAtRest() const { return seems_at_rest_; }
  [[nodiscard]] const ImageFlow& flow() const { return stillness_.flow(); }
  /// Call it after each start: with the position after a start on the ground, and otherwise empty.
  void standAt(const std::optional<Vector3d>& origin) { origin_ = origin; }

 private:
  StillnessDetector stillness_;
  SteadinessDetector steadiness_;
  bool seems_at_rest_ = false;
  std::optional<Vector3d> origin_;
};

}  // namespace boresight
