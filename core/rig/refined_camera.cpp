#include "core/rig/refined_camera.h"

#include <cmath>

#include "core/rig/rig.h"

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

bool contradicts(CameraValue value, const Camera& camera, const RefinedCamera& refined) {
  constexpr double kDeviations = 3.0;
  return std::abs(changeOf(value, camera, refined)) >
         kDeviations *
             std::hypot(refined.deviation[value], camera.provenance[value].deviation.value_or(0.0));
}

void takeRefined(CameraValue value, const RefinedCamera& refined, Camera& camera) {
  const Lens lens = camera.lens.value();
  switch (value) {
    case CameraValue::kTimeOffset:
      camera.time_offset = fromSeconds(refined.time_offset_s);
      break;
    case CameraValue::kReadout:
      camera.readout_s = refined.readout_s;
      break;
    case CameraValue::kRotation:
      camera.body_from_camera.rotation = refined.body_from_camera.rotation;
      break;
    case CameraValue::kPosition:
      camera.body_from_camera.translation = refined.body_from_camera.translation;
      break;
    case CameraValue::kFocalLength:
      camera.lens = lens.withPinhole(refined.focal_px, Vector2d(&lens.parameters()[2]));
      break;
    case CameraValue::kPrincipalPoint:
      camera.lens =
          lens.withPinhole(Vector2d(lens.parameters().data()), refined.principal_point_px);
      break;
  }
  if (refined.observed[value])
    camera.provenance[value] = {ValueSource::kFlight, refined.deviation[value]};
}

}  // namespace boresight
