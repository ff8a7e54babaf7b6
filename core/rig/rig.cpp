#include "core/rig/rig.h"

#include <algorithm>

#include "core/rig/lens_check.h"
#include "core/rig/overlaps.h"
#include "core/text/strings.h"

namespace boresight {

std::optional<Vector2d> Camera::see(const Vector3d& point, Matrix23d* by_point) const {
  if (!lens) return std::nullopt;
  std::optional<Vector2d> pixel = lens->project(point, by_point);
  if (pixel && !imageBox().contains(pixel->x(), pixel->y())) pixel.reset();
  return pixel;
}

std::vector<Vector3d> Camera::viewOutline() const {
  constexpr int kStepsPerSide = 8;
  const Vector2d half(0.5 * width, 0.5 * height);
  const std::array<Vector2d, 5> corners{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}}};
  std::vector<Vector3d> outline;
  for (int i = 0; i < 4 * kStepsPerSide; ++i) {
    const std::size_t side = i / kStepsPerSide;
    const Vector2d offset = half.cwiseProduct(
        corners[side] + (corners[side + 1] - corners[side]) * (i % kStepsPerSide) / kStepsPerSide);
    const Vector3d pinhole = Vector3d(offset.x(), offset.y(), half.x()).normalized();
    // Where the image reaches past the lens's valid cone, the cone is the edge.
    const Vector3d rim =
        lens ? expRotation(lens->validAngle() * Vector3d::UnitZ().cross(pinhole).normalized()) *
                   Vector3d::UnitZ()
             : pinhole;
    outline.push_back(lens ? lens->unproject(half + offset).value_or(rim) : rim);
  }
  return outline;
}

std::optional<std::size_t> Rig::findCamera(const std::string& name) const {
  const auto found = std::ranges::find(cameras, name, &Camera::name);
  if (found == cameras.end()) return std::nullopt;
  return static_cast<std::size_t>(found - cameras.begin());
}

std::size_t Rig::cameraNumber(const std::string& name) const {
  if (const std::optional<std::size_t> number = findCamera(name)) return *number;
  throw Error({}, "no camera is named " + excerpt(name), "Choose from " + joinNames(cameraNames()));
}

std::vector<std::string> Rig::cameraNames() const {
  std::vector<std::string> names;
  std::ranges::transform(cameras, std::back_inserter(names), &Camera::name);
  return names;
}

void Rig::keepCameras(const std::vector<std::string>& names) {
  for (const std::string& name : names) std::ignore = cameraNumber(name);
  const auto dropped = [&](const std::string& name) {
    return std::ranges::count(names, name) == 0;
  };
  std::erase_if(cameras, [&](const Camera& camera) { return dropped(camera.name); });
  if (!overlaps) return;
  const std::vector<Overlap> before = *overlaps;
  std::erase_if(*overlaps,
                [&](const Overlap& link) { return dropped(link.parent) || dropped(link.child); });
  for (const Overlap& link : before) {
    if (!dropped(link.parent) || dropped(link.child)) continue;
    if (const std::optional<Overlap> adopted = findParent(*this, *overlaps, link.child))
      overlaps->push_back(*adopted);
  }
}

std::optional<RigFault> findFlightFault(const Rig& rig) {
  if (rig.cameras.empty()) return RigFault{"it has no camera", "Add a camera calibration"};
  std::vector<std::string> unknown;
  for (const Camera& camera : rig.cameras) {
    if (!camera.lens) unknown.push_back(camera.name);
  }
  if (!unknown.empty()) {
    const bool one = unknown.size() == 1;
    return RigFault{
        joinNames(unknown) + (one ? " is not calibrated" : " are not calibrated"),
        std::string(one ? "Calibrate it" : "Calibrate them") +
            " with a board or from a flight, or add a calibration such as a Kalibr camchain"};
  }
  if (std::optional<RigFault> fault = findLensFault(rig)) return fault;
  if (rig.body != BodyFrame::kImu) {
    return RigFault{
        "the cameras are not placed against the IMU",
        "Calibrate the IMU with a board or from a flight, or add a Kalibr camchain with T_cam_imu"};
  }
  if (!rig.imu)
    return RigFault{"the IMU's noise is not known",
                    "Calibrate its noise, type it into the rig, or add Kalibr's imu.yaml"};
  return std::nullopt;
}

}  // namespace boresight
