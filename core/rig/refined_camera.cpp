#include "core/rig/refined_camera.h"

#include <algorithm>

namespace boresight {

double changeOf(CameraValue value, const Camera& camera, const RefinedCamera& refined) {
  const std::vector<double>& lens = camera.lens.value().parameters();
  switch (value) {
    case CameraValue::kTimeOffset:
      return refined.time_offset_s - toSeconds(camera.time_offset);
    case CameraValue::kReadout:
      return refined.readout_s - camera.readout_s;
    case CameraValue::kRotation:
      return refined.body_from_camera.rotation.angularDistance(camera.body_from_camera.rotation);
    case CameraValue::kPosition:
      return (refined.body_from_camera.translation - camera.body_from_camera.translation).norm();
    case CameraValue::kFocalLength:
      return refined.focal_px.x() - lens[0];
    case CameraValue::kPrincipalPoint:
      break;
  }
  return (refined.principal_point_px - Vector2d(lens[2], lens[3])).norm();
}

Camera withRefinement(Camera camera, const RefinedCamera& refined) {
  if (std::ranges::count(refined.observed.items, true) == 0) return camera;
  // The values were solved together, so all are taken. One that was held has hardly moved, and
  // keeps its own source.
  camera.time_offset = fromSeconds(refined.time_offset_s);
  camera.readout_s = refined.readout_s;
  camera.body_from_camera = refined.body_from_camera;
  camera.lens = camera.lens.value().withPinhole(refined.focal_px, refined.principal_point_px);
  for (const CameraValue value : kCameraValues) {
    if (refined.observed[value])
      camera.provenance[value] = {ValueSource::kFlight, refined.deviation[value]};
  }
  return camera;
}

}  // namespace boresight
