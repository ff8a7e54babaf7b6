#include "core/rig/rig_edit.h"

#include <utility>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {

void addCamera(Rig& rig) {
  if (rig.cameras.size() == kMostCameras)
    throw Error({}, fmt::format("the rig has {} cameras", kMostCameras), "Remove one first");
  Camera camera;
  if (rig.cameras.empty()) {
    camera.width = 640;
    camera.height = 480;
    camera.body_from_camera.rotation = Quaterniond(0.5, -0.5, 0.5, -0.5);
  } else {
    camera = rig.cameras.back();
    camera.topic.clear();
    camera.masks.clear();
    for (Provenance& provenance : camera.provenance.items) {
      if (provenance != Provenance{}) provenance = {ValueSource::kTyped};
    }
    camera.body_from_camera.translation = camera.body_from_camera * Vector3d(0.1, 0.0, 0.0);
  }
  for (std::size_t number = rig.cameras.size(); camera.name.empty() || rig.findCamera(camera.name);
       ++number)
    camera.name = fmt::format("cam{}", number);
  rig.cameras.push_back(std::move(camera));
}

void removeCamera(Rig& rig, std::size_t camera) {
  std::vector<std::string> names = rig.cameraNames();
  std::erase(names, rig.cameras.at(camera).name);
  rig.keepCameras(names);
}

void renameCamera(Rig& rig, std::size_t camera, const std::string& name) {
  if (trimmed(name).empty()) throw Error({}, "the name is empty", "Name the camera");
  if (rig.findCamera(name).value_or(camera) != camera)
    throw Error({}, "another camera is named " + excerpt(name), "Choose another name");
  const std::string before = std::exchange(rig.cameras.at(camera).name, name);
  if (!rig.overlaps) return;
  for (Overlap& link : *rig.overlaps) {
    if (link.parent == before) link.parent = name;
    if (link.child == before) link.child = name;
  }
}

void resizeCamera(Rig& rig, std::size_t camera, int width, int height) {
  Camera& changed = rig.cameras.at(camera);
  changed.width = width;
  changed.height = height;
  if (!rig.overlaps) return;
  for (Overlap& link : *rig.overlaps) {
    if (link.parent == changed.name)
      link.parent_box = link.parent_box.intersected(changed.imageBox());
    if (link.child == changed.name) link.child_box = link.child_box.intersected(changed.imageBox());
  }
  std::erase_if(*rig.overlaps, [](const Overlap& link) {
    return link.parent_box.empty() || link.child_box.empty();
  });
}

Lens plainLens(const Camera& camera, LensModel model) {
  Matrix23d scale = Matrix23d::Identity() * 0.6 * camera.width;
  const Vector2d middle(0.5 * (camera.width - 1), 0.5 * (camera.height - 1));
  const Vector2d centre =
      camera.lens ? camera.lens->project(Vector3d::UnitZ(), &scale).value_or(middle) : middle;
  std::vector<double> parameters{scale(0, 0), scale(1, 1), centre.x(), centre.y()};
  const std::vector<std::string> names = lensParameterNames(model);
  for (const std::string& name : std::span(names).subspan(4))
    parameters.push_back(name == "beta" ? 1.0 : 0.0);
  return {model, parameters};
}

double horizontalView(const Lens& lens, int width) {
  const auto angle_to = [&](double x) {
    const std::optional<Vector3d> bearing = lens.unproject({x, lens.parameters()[3]});
    return std::copysign(
        bearing ? std::atan2(bearing->head<2>().norm(), bearing->z()) : lens.validAngle(),
        x - lens.parameters()[2]);
  };
  return angle_to(width - 0.5) - angle_to(-0.5);
}

Lens withHorizontalView(const Lens& lens, int width, double radians) {
  const auto with_focal = [&](double focal_px) {
    std::vector<double> parameters = lens.parameters();
    parameters[1] *= focal_px / std::exchange(parameters[0], focal_px);
    return Lens(lens.model(), parameters);
  };
  double wide_px = 0.05 * width;
  double narrow_px = 100.0 * width;
  const double widest = horizontalView(with_focal(wide_px), width);
  if (radians > widest) {
    throw Error({}, fmt::format("this lens cannot see wider than {:.0f} degrees", widest / kDegree),
                "Choose a fisheye's model");
  }
  for (int i = 0; i < 50; ++i) {
    const double middle_px = std::sqrt(wide_px * narrow_px);
    (horizontalView(with_focal(middle_px), width) > radians ? wide_px : narrow_px) = middle_px;
  }
  // A thousandth of a pixel is finer than any data sheet, and is short to read.
  return with_focal(std::round(1e3 * wide_px) / 1e3);
}

void correctImu(Rig& rig, const Matrix3d& gyro, const Matrix3d& accel) {
  if (!rig.imu) return;
  const ImuCorrection before = rig.imu->correction.value_or(ImuCorrection{});
  // The biases stay as they are: they were either found in the right units and axes, or not found
  // at all.
  // A gyroscope that had no correction is not calibrated by one of its unit or its axes.
  rig.imu->correction = {gyro * before.gyro_matrix, accel * before.accel_matrix, before.bias,
                         rig.imu->correction ? before.gyro_deviation : kUsualGyroScale};
}

}  // namespace boresight
