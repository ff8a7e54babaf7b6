#include "io/exchange/camera_info.h"

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/sources.h"
#include "core/rig/topics.h"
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

/// "oak" for "/oak/left/image_raw", and empty for "/left/image_raw", which names no device. The
/// words "left" and "right" are removed from it, since each side may have a driver of its own.
std::string deviceOf(const Camera& camera) {
  const std::vector<std::string> parts = partsOfTopic(lowercase(camera.topic));
  if (parts.size() < 3) return {};
  std::string device = parts.front();
  for (const std::string_view side : {"left", "right"}) {
    if (const std::size_t at = device.find(side); at != std::string::npos)
      device.erase(at, side.size());
  }
  return device;
}

/// The camera from which the baseline of `shifted` counts. Two devices of one make have the same
/// rectified view, so it is the frame and the namespace that tell.
std::optional<std::size_t> findPartner(std::span<const std::optional<CameraInfo>> infos,
                                       const Rig& rig, const std::vector<bool>& paired,
                                       std::size_t shifted) {
  const CameraInfo& own = infos[shifted].value();
  const std::string& topic = rig.cameras[shifted].topic;
  std::optional<std::size_t> partner;
  std::tuple<std::size_t, bool, bool> best;
  for (std::size_t i = 0; i < infos.size(); ++i) {
    const std::optional<Pose> pose = poseInPair(infos[i]);
    if (!pose || !pose->translation.isZero(0.0)) continue;
    const CameraInfo& other = infos[i].value();
    if (!shareRectifiedView(other.projection, own.projection) ||
        deviceOf(rig.cameras[i]) != deviceOf(rig.cameras[shifted]))
      continue;
    const std::tuple likeness(sharedNamespaceDepth(topic, rig.cameras[i].topic),
                              !own.frame.empty() && own.frame == other.frame, !paired[i]);
    if (partner && likeness <= best) continue;
    partner = i;
    best = likeness;
  }
  return partner;
}

bool isOnSide(const Camera& camera, const char* side, const char* other_side) {
  const std::string name = lowercase(camera.name);
  return name.find(side) != std::string::npos && name.find(other_side) == std::string::npos;
}

/// ROS gives the right camera Tx = -fx * baseline. An OAK's driver gives that to the left one,
/// which would then lie to the right.
Pose unmirrored(Pose pose, const Camera& shifted, const Camera& origin, const Place& place,
                Findings& notices) {
  if (isOnSide(shifted, "left", "right") && isOnSide(origin, "right", "left") &&
      pose.translation.x() > 0.0) {
    pose.translation = -pose.translation;
    notices.push_back(inputWarning(
        "mirrored_baseline", place,
        fmt::format("it would put {} to the right of {}, as the driver of an OAK writes it. The "
                    "baseline is taken the other way round",
                    shifted.name, origin.name)));
  } else if (isOnSide(shifted, "right", "left") && isOnSide(origin, "left", "right") &&
             pose.translation.x() < 0.0) {
    notices.push_back(inputWarning(
        "mirrored_baseline", place,
        fmt::format(
            "it puts {} to the left of {}, and is taken as it is. Check the sign of Tx, and "
            "that the two are not swapped",
            shifted.name, origin.name)));
  }
  return pose;
}

/// `model` is in lower case. Beside ROS's names, it may have those of the RealSense Viewer's bags.
Lens lensOfModel(const std::string& model, const Matrix3d& matrix, const CameraInfo& info,
                 const Camera& camera, Findings& notices) {
  const auto is_one_of = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, model) > 0;
  };
  if (is_one_of({"equidistant", "fisheye", "kannala_brandt", "kannala brandt4"}))
    return fisheyeLens(matrix, info.distortion, info.place);
  // librealsense projects with all three of its Brown models forwards. Two of them apply the
  // tangential terms after the radial ones, which is a difference of the second order.
  if (is_one_of({"", "plumb_bob", "rational_polynomial", "radtan", "brown conrady",
                 "modified brown conrady", "inverse brown conrady"}))
    return pinholeLens(matrix, info.distortion, camera, info.place, notices);
  if (model == "none") return pinholeLens(matrix, {}, camera, info.place, notices);
  if (model == "ftheta" && !info.distortion.empty())
    return {LensModel::kFov,
            {matrix(0, 0), matrix(1, 1), matrix(0, 2), matrix(1, 2), info.distortion.front()},
            info.place};
  throw Error(info.place, "the distortion model is " + excerpt(info.model),
              "Use plumb_bob, rational_polynomial or equidistant");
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
  // ROS's fisheye calibration estimates a skew by default, which no model here has.
  constexpr double kMostSkewShare = 0.05;
  if (const double skew = std::abs(delivered(0, 1));
      skew >= 1e-3 && skew < kMostSkewShare * delivered(0, 0)) {
    delivered(0, 1) = 0.0;
    notices.push_back(
        inputWarning("lens_refit", place,
                     fmt::format("the skew of {:.3g} is left out, which moves the top and bottom "
                                 "rows by up to {:.2f} px. "
                                 "To avoid that, calibrate without skew, as by --fisheye-fix-skew",
                                 skew,
                                 skew * std::max(delivered(1, 2), result.height - delivered(1, 2)) /
                                     std::abs(delivered(1, 1)))));
  }
  result.lens = lensOfModel(lowercase(model), delivered, *this, result, notices);
  return result;
}

std::optional<CameraMode> CameraInfo::rectifiedMode() const {
  const std::optional<Pose> rectified_from_raw =
      poseFromMatrix((Projection() << rectification, Vector3d::Zero()).finished());
  if (!rectified_from_raw) return std::nullopt;
  try {
    Findings none;
    const Camera ideal = rectified().camera(none);
    return CameraMode{ideal.lens.value(), ideal.width, ideal.height, true,
                      rectified_from_raw->inverse()};
  } catch (const Error&) {
    return std::nullopt;  // Many drivers leave the projection at zero.
  }
}

bool CameraInfo::hasBaseline() const { return !projection.col(3).isZero(0.0); }

CameraInfo CameraInfo::rectified() const {
  CameraInfo result = *this;
  result.model.clear();
  result.distortion.clear();
  result.matrix = projection.leftCols<3>();
  result.rectification.setIdentity();
  return result;
}

void placeStereoPairs(std::span<const std::optional<CameraInfo>> infos, Rig& rig,
                      Findings& notices) {
  for (std::size_t i = 0; i < infos.size(); ++i) rig.cameras[i].group = static_cast<int>(i);
  std::vector<bool> paired(infos.size());
  for (std::size_t shifted = 0; shifted < infos.size(); ++shifted) {
    const std::optional<Pose> pose = poseInPair(infos[shifted]);
    if (!pose || pose->translation.isZero(0.0)) continue;
    const std::optional<std::size_t> partner = findPartner(infos, rig, paired, shifted);
    if (!partner) continue;
    paired[*partner] = true;
    Camera& camera = rig.cameras[shifted];
    camera.group = rig.cameras[*partner].group;
    camera.body_from_camera =
        poseInPair(infos[*partner]).value().inverse() *
        unmirrored(*pose, camera, rig.cameras[*partner], infos[shifted].value().place, notices);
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
    camera.modes = {{camera.lens.value(), camera.width, camera.height}};
    if (const std::optional<CameraMode> mode = info->rectifiedMode()) camera.modes.push_back(*mode);
    rig.cameras.push_back(std::move(camera));
  }
  placeStereoPairs(infos, rig, notices);
  for (std::size_t i = 0; i < infos.size(); ++i) {
    if (infos[i].value().hasBaseline() &&
        std::ranges::count(rig.cameras, rig.cameras[i].group, &Camera::group) == 1)
      notices.push_back(inputNote("left_out", infos[i].value().place,
                                  "its baseline is left out, since no other file has the camera "
                                  "that it was rectified with"));
  }
  markImported(rig);
  return rig;
}

}  // namespace boresight
