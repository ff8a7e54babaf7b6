#include "calib/camera/apply.h"

#include <map>

#include "calib/camera/lens_change.h"
#include "core/rig/overlaps.h"
#include "core/rig/overlay.h"
#include "core/rig/sources.h"

namespace boresight {

Rig applyCalibration(const Rig& previous, const CameraCalibration& calibration) {
  if (calibration.verdict() == Verdict::kFailed)
    throw Error({}, "the calibration failed", "Follow its findings and calibrate again");
  Rig rig = previous;
  rig.states_modality = true;
  if (rig.body == BodyFrame::kImu) {
    for (Camera& camera : rig.cameras) camera.group = 0;
  }
  // For each group of the calibration, its frame and its number in the rig.
  std::map<int, std::pair<Pose, int>> places;
  std::map<int, const Camera*> anchors;  // The camera that gave each group that place.
  for (const CameraResult& result : calibration.cameras) {
    const std::optional<std::size_t> before = rig.findCamera(result.camera.name);
    if (!before || !rig.cameras[*before].lens) continue;
    const Camera& known = rig.cameras[*before];
    // Keep the directions of its pixels on the rig, even if the new lens's optical axis differs.
    const std::optional<LensChange> change = lensChange(result, known);
    const Pose old_from_new{change ? change->new_from_old.conjugate() : Quaterniond::Identity()};
    places.try_emplace(
        result.camera.group,
        known.body_from_camera * old_from_new * result.camera.body_from_camera.inverse(),
        known.group);
    anchors.try_emplace(result.camera.group, &previous.cameras.at(*before));
  }
  for (const CameraResult& result : calibration.cameras) {
    Camera camera = result.camera;
    const auto [place, unplaced] = places.try_emplace(camera.group, Pose{}, -1 - camera.group);
    if (unplaced) rig.body = BodyFrame::kCameras;
    camera.body_from_camera = place->second.first * camera.body_from_camera;
    // Relative to the IMU, a pose is known no better than that of its group's anchor.
    if (const auto anchor = anchors.find(camera.group);
        anchor != anchors.end() && previous.body == BodyFrame::kImu) {
      const Camera& known = *anchor->second;
      (known.name == camera.name ? copyProvenance : chainProvenance)(known, camera, kPoseValues);
    }
    camera.group = place->second.second;
    const std::optional<std::size_t> before = rig.findCamera(camera.name);
    if (before) keepMasksAndReadout(rig.cameras[*before], camera);
    (before ? rig.cameras[*before] : rig.cameras.emplace_back()) = camera;
  }
  std::map<int, int> numbers;
  for (Camera& camera : rig.cameras)
    camera.group = numbers.try_emplace(camera.group, std::ssize(numbers)).first->second;
  if (rig.overlaps && std::ranges::any_of(*rig.overlaps, [&](const Overlap& link) {
        return findFault(rig, {}, link).has_value();
      }))
    rig.overlaps.reset();
  return rig;
}

}  // namespace boresight
