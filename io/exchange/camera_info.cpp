#include "io/exchange/camera_info.h"

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/sources.h"
#include "core/text/strings.h"
#include "io/exchange/opencv_lens.h"

namespace boresight {
namespace {

std::optional<Pose> poseInPair(const std::optional<CameraInfo>& info) {
  if (!info || !(info->projection(0, 0) > 0.0 && info->projection(1, 1) > 0.0)) return std::nullopt;
  return poseFromMatrix(
      (Projection() << info->rectification, centreOf(info->projection)).finished());
}

/// Rectified cameras have the same focal lengths, and the same centre across their baseline.
bool shareRectifiedView(const Projection& a, const Projection& b) {
  const auto same = [&](int row, int column) {
    return std::abs(a(row, column) - b(row, column)) < 1e-3;
  };
  return same(0, 0) && same(1, 1) && (same(0, 2) || same(1, 2));
}

}  // namespace

Vector3d centreOf(const Projection& projection) {
  return Vector3d::Zero() - projection.leftCols<3>().inverse() * projection.col(3);
}

Camera CameraInfo::camera(Findings& notices) const {
  const Box window = region.empty() ? Box{0, 0, width, height} : region;
  const Eigen::Array2i bins = binning.cwiseMax(1);
  Camera result;
  result.name = name;
  result.width = window.width / bins.x();
  result.height = window.height / bins.y();
  if (std::min(result.width, result.height) < 16 ||
      std::max(result.width, result.height) > kLargestImageSide) {
    throw Error(place, fmt::format("the image is {} x {}", result.width, result.height),
                fmt::format("Give sides of 16 to {} pixels", kLargestImageSide));
  }
  // As ROS's image_geometry does it, which takes no account of where a binned pixel's centre is.
  Matrix3d delivered = matrix;
  delivered.col(2) -= Vector3d(window.x, window.y, 0.0);
  delivered.row(0) /= bins.x();
  delivered.row(1) /= bins.y();
  const std::string kind = lowercase(model);
  if (kind == "equidistant" || kind == "fisheye" || kind == "kannala_brandt") {
    result.lens = fisheyeLens(delivered, distortion, place);
  } else if (kind.empty() || kind == "plumb_bob" || kind == "rational_polynomial" ||
             kind == "radtan") {
    result.lens = pinholeLens(delivered, distortion, result, place, notices);
  } else {
    throw Error(place, "the distortion model is " + excerpt(model),
                "Use plumb_bob, rational_polynomial or equidistant");
  }
  return result;
}

CameraInfo CameraInfo::rectified() const {
  CameraInfo result = *this;
  result.model.clear();
  result.distortion.clear();
  result.matrix = projection.leftCols<3>();
  result.rectification.setIdentity();
  return result;
}

void placeStereoPairs(std::span<const std::optional<CameraInfo>> infos, Rig& rig) {
  for (std::size_t i = 0; i < infos.size(); ++i) rig.cameras[i].group = static_cast<int>(i);
  std::vector<bool> paired(infos.size());
  for (std::size_t right = 0; right < infos.size(); ++right) {
    const std::optional<Pose> right_pose = poseInPair(infos[right]);
    if (!right_pose || right_pose->translation.isZero(0.0)) continue;
    std::optional<std::size_t> partner;
    for (std::size_t left = 0; left < infos.size(); ++left) {
      const std::optional<Pose> pose = poseInPair(infos[left]);
      if (pose && pose->translation.isZero(0.0) &&
          shareRectifiedView(infos[left]->projection, infos[right]->projection) &&
          (!partner || paired[*partner]))
        partner = left;
    }
    if (!partner) continue;
    paired[*partner] = true;
    rig.cameras[right].group = rig.cameras[*partner].group;
    rig.cameras[right].body_from_camera =
        poseInPair(infos[*partner]).value().inverse() * *right_pose;
  }
  // Renumber the groups from 0, in the order of the cameras.
  std::vector<int> groups;
  for (Camera& camera : rig.cameras) {
    if (std::ranges::count(groups, camera.group) == 0) groups.push_back(camera.group);
    camera.group = static_cast<int>(std::ranges::find(groups, camera.group) - groups.begin());
  }
}

Rig rigOfCameraInfos(std::span<const std::optional<CameraInfo>> infos, Findings& notices) {
  Rig rig;
  rig.body = BodyFrame::kCameras;
  rig.states_modality = false;
  for (const std::optional<CameraInfo>& info : infos) {
    if (rig.cameras.size() == kMostCameras)
      throw Error(info.value().place, "too many cameras",
                  fmt::format("Use at most {}", kMostCameras));
    Camera camera = info.value().camera(notices);
    camera.name =
        freeName(camera.name, [&](const std::string& name) { return rig.findCamera(name); });
    rig.cameras.push_back(std::move(camera));
  }
  placeStereoPairs(infos, rig);
  markImported(rig);
  return rig;
}

}  // namespace boresight
