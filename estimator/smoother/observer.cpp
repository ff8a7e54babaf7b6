#include "estimator/smoother/observer.h"

#include <algorithm>

#include "core/base/statistics.h"
#include "estimator/multiview/pose_fit.h"

namespace boresight {

std::optional<VisualPoseEstimate> estimateVisualPose(const Window& window, double inlier_px) {
  constexpr std::size_t kFewestObservations = 25;
  constexpr double kLeastInverseDepth = 1e-4;
  const std::size_t newest = window.frames.size() - 1;
  const Viewpoints views(window);
  std::vector<PointObservation> observations;
  std::vector<double> inverse_depths;
  for (const Landmark& landmark : window.landmarks) {
    if (!landmark.ranged || landmark.point.z() < kLeastInverseDepth) continue;
    for (const LandmarkObservation& observation : landmark.observations) {
      if (observation.frame != newest) continue;
      const WorldPoint point = window.worldPoint(landmark);
      const Observation& seen = observation.seen;
      const CameraView& view = views.of(observation);
      observations.push_back({point.scaled / point.inverse_depth, seen, view.lensOffset(seen),
                              view.exposure().shutter.middleFromLater(view.delayOf(seen))});
      inverse_depths.push_back(point.inverse_depth);
    }
  }
  std::vector<Pose> cameras;
  cameras.reserve(window.corrections.size());
  for (std::size_t i = 0; i < window.corrections.size(); ++i)
    cameras.push_back(window.bodyFromCamera(newest, i));
  const Pose& predicted = window.frames.back().state.world_from_body;
  const PoseFit fit = refinePose(observations, cameras, predicted, inlier_px);
  if (fit.inliers < kFewestObservations) return std::nullopt;
  const Pose change = predicted.inverse() * fit.frame_from_body;
  return VisualPoseEstimate{fit.frame_from_body,
                            std::max(logRotation(change.rotation).norm(),
                                     change.translation.norm() * median(inverse_depths))};
}

}  // namespace boresight
