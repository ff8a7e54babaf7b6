#include "core/onboard/readiness.h"

#include <algorithm>

#include "core/rig/lens_check.h"
#include "core/rig/overlaps.h"

namespace boresight {

double stereoBaselineM(const Rig& rig) {
  constexpr double kShortestM = 0.005;
  double longest_m = 0.0;
  for (const Overlap& link : effectiveOverlaps(rig)) {
    const Camera& parent = rig.cameras[rig.cameraNumber(link.parent)];
    const Camera& child = rig.cameras[rig.cameraNumber(link.child)];
    if (parent.lens && child.lens && parent.modality == child.modality && rig.places(parent, child))
      longest_m = std::max(
          longest_m,
          (parent.body_from_camera.translation - child.body_from_camera.translation).norm());
  }
  return longest_m < kShortestM ? 0.0 : longest_m;
}

bool fliesWithImu(const Rig& rig, const Params& params) {
  return params.stages.backend == BackendKind::kSmoother ||
         (params.odometry.use_imu && rig.body == BodyFrame::kImu && rig.imu);
}

std::optional<RigFault> findBackendFault(const Rig& rig, const Params& params) {
  std::optional<RigFault> fault = findFlightFault(rig);
  const bool calibrated =
      !rig.cameras.empty() && std::ranges::all_of(rig.cameras, [](const Camera& camera) {
        return camera.lens.has_value();
      });
  if (!calibrated || findLensFault(rig)) return fault;
  if (params.stages.backend == BackendKind::kSmoother) {
    if (fault && stereoBaselineM(rig) > 0.0)
      fault->remedy += ", or choose the preset stereo-vo, which needs no IMU";
    return fault;
  }
  if (stereoBaselineM(rig) == 0.0) {
    return RigFault{
        std::string("stereo odometry needs a stereo pair, but ") +
            (rig.cameras.size() == 1 ? "there is only one camera"
                                     : "no two cameras of one kind overlap from different spots"),
        "Use both cameras of a pair, or a preset with the smoother, such as default"};
  }
  for (const Camera& camera : rig.cameras) {
    if (!rig.places(camera, rig.cameras.front()))
      return RigFault{camera.name + " is not placed against " + rig.cameras.front().name,
                      "Calibrate them against the IMU, or use the cameras of one group"};
  }
  return std::nullopt;
}

}  // namespace boresight
