#pragma once

#include <map>

#include "core/params/params.h"
#include "estimator/multiview/ray_triangulation.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// Delays landmark initialisation until a feature's views from all frames, not only keyframes,
/// triangulate consistently (Stone, Petersen and Peterson, 2026, IV-G). A feature that passes keeps
/// the observations that it had in the keyframes meanwhile.
class LandmarkGate {
 public:
  /// Notes the newest frame's observations that have no landmark. `step` is the body's motion since
  /// the frame before, free of the smoother's corrections.
  void observe(const Window& window, const Pose& step, std::span<const Observation> unconnected);
  /// Whether a keyframe has seen that feature.
  [[nodiscard]] bool knows(TrackId id) const;
  /// Call it when the newest frame is a keyframe. It judges each candidate, and makes landmarks of
  /// those that pass.
  void admit(Window& window, const Measurements& frame, std::span<const Observation> unconnected,
             const Params::Gates& params);
  /// Tells the front end which of those observations are rejected or held back, and why.
  void explain(std::span<const Observation> unconnected, std::vector<TrackFeedback>& feedback);

 private:
  struct KeyView {
    Nanoseconds time;
    Observation seen;
    Ray ray;
  };
  struct Candidate {
    Nanoseconds first_time = 0;
    Nanoseconds last_time = 0;
    double pixels_per_radian = 0.0;
    std::vector<Ray> rays;
    std::vector<KeyView> key_views;
    /// The range finder's latest prior for it, and the camera's position at that time.
    std::optional<std::pair<RangePrior, Vector3d>> range;
    RayFit fit;
    TrackHold hold = TrackHold::kFewViews;
    std::optional<TrackFate> rejection;
  };

  [[nodiscard]] Ray rayOf(const Window& window, const Observation& seen) const;
  static void judge(Candidate& candidate, bool trust_range, const Params::Gates& params);
  static void makeLandmark(Window& window, const Candidate& candidate, double nominal_inverse_depth,
                           double tolerance_px);

  Pose odometry_;
  std::map<TrackId, Candidate> candidates_;
};

}  // namespace boresight
