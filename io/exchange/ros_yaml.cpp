#include "io/exchange/ros_yaml.h"

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/rig_fields.h"
#include "io/exchange/opencv_lens.h"
#include "io/text/file_names.h"

namespace boresight {
namespace {

CameraInfo infoOfCamera(const Camera& camera) {
  const Lens& lens = camera.lens.value();
  CameraInfo info;
  info.name = camera.name;
  info.width = camera.width;
  info.height = camera.height;
  info.matrix = cameraMatrixOf(lens);
  info.projection << info.matrix, Vector3d::Zero();
  info.distortion.assign(lens.parameters().begin() + 4, lens.parameters().end());
  info.model = lens.model() == LensModel::kKb4 ? "equidistant" : "rational_polynomial";
  if (exactlyAs(lens, {LensModel::kRadtan8, {0.0, 0.0, 0.0}})) {
    info.model = "plumb_bob";
    info.distortion.resize(5, 0.0);
  }
  return info;
}

/// Turns both so that x runs along the baseline and z lies between their axes, and gives them one
/// pinhole. Returns false for cameras that would be turned too far.
bool rectifyPair(const Camera& left, const Camera& right, CameraInfo& left_info,
                 CameraInfo& right_info) {
  constexpr double kWidestTurn = 30.0 * kDegree;
  const Pose left_from_right = left.body_from_camera.inverse() * right.body_from_camera;
  const double baseline_m = left_from_right.translation.norm();
  if (baseline_m < 1e-4 || left.imageBox() != right.imageBox()) return false;
  const Vector3d x = left_from_right.translation / baseline_m;
  const Vector3d y =
      (Vector3d::UnitZ() + left_from_right.rotation * Vector3d::UnitZ()).cross(x).normalized();
  const Matrix3d rectified_from_left = (Matrix3d() << x, y, x.cross(y)).finished().transpose();
  const Matrix3d rectified_from_right = rectified_from_left * left_from_right.rotation;
  if (!(std::min(rectified_from_left.trace(), rectified_from_right.trace()) >
        1.0 + 2.0 * std::cos(kWidestTurn)))
    return false;
  const Matrix3d mean = 0.5 * (left_info.matrix + right_info.matrix);
  left_info.rectification = rectified_from_left;
  right_info.rectification = rectified_from_right;
  left_info.projection << cameraMatrix(mean(1, 1), mean(1, 1), mean(0, 2), mean(1, 2)),
      Vector3d::Zero();
  right_info.projection = left_info.projection;
  right_info.projection(0, 3) = -mean(1, 1) * baseline_m;
  return true;
}

std::string formatRosCamera(const CameraInfo& info) {
  return fmt::format(
      "image_width: {}\nimage_height: {}\ncamera_name: {}\n{}distortion_model: {}\n{}{}{}",
      info.width, info.height, yamlString(info.name), formatMatrixMap("camera_matrix", info.matrix),
      info.model,
      formatMatrixMap("distortion_coefficients",
                      Eigen::RowVectorXd::Map(info.distortion.data(), std::ssize(info.distortion))),
      formatMatrixMap("rectification_matrix", info.rectification),
      formatMatrixMap("projection_matrix", info.projection));
}

}  // namespace

bool isRosCamera(const YamlValue& root) { return root.find("camera_matrix").has_value(); }

CameraInfo readRosCamera(const YamlValue& root, const std::filesystem::path& file) {
  const auto length = [](const YamlValue& map, const char* key) {
    return map.find(key) ? map.at(key).integer(0, kLargestImageSide) : 0;
  };
  CameraInfo info;
  const std::optional<YamlValue> name = root.find("camera_name");
  info.name = name && !name->isEmpty() ? name->text() : "";
  info.name.erase(0, info.name.find_first_not_of("/ "));
  if (info.name.empty()) info.name = file.stem();
  info.place = root.at("camera_matrix").place();
  info.width = root.at("image_width").integer(16, kLargestImageSide);
  info.height = root.at("image_height").integer(16, kLargestImageSide);
  info.matrix = readMatrix3(root.at("camera_matrix"));
  if (const auto model = root.find("distortion_model")) info.model = model->text();
  info.distortion = root.at("distortion_coefficients").at("data").numbers();
  // OpenCV's own calibration files have the same keys, but for these two.
  if (root.find("camera_name") || root.find("rectification_matrix") ||
      root.find("projection_matrix")) {
    info.rectification = readMatrix3(root.at("rectification_matrix"));
    info.projection = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(
        root.at("projection_matrix").matrix(3, 4).data());
  }
  info.binning = {length(root, "binning_x"), length(root, "binning_y")};
  if (const auto roi = root.find("roi"))
    info.region = {length(*roi, "x_offset"), length(*roi, "y_offset"), length(*roi, "width"),
                   length(*roi, "height")};
  return info;
}

std::optional<YamlValue> loadRosCamera(const std::filesystem::path& file) {
  try {
    if (YamlValue root = YamlValue::load(file); root.isMap() && isRosCamera(root)) return root;
  } catch (const Error&) {
    return std::nullopt;  // The next reader of the file reports the error.
  }
  return std::nullopt;
}

std::vector<std::filesystem::path> rosCamerasIn(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (entry.path().extension() == ".yaml" && loadRosCamera(entry.path()))
      names.push_back(entry.path());
  }
  std::ranges::sort(names, naturallyBefore);
  return {names.begin(), names.end()};
}

void writeRosCameras(ExportDraft& draft) {
  draft.result().file_per_camera = true;
  const std::array<LensForm, 4> forms{{{LensModel::kRadtan},
                                       {LensModel::kRadtan8, {0.0, 0.0, 0.0}},
                                       {LensModel::kKb4},
                                       {LensModel::kRadtan8}}};
  draft.fitLenses(forms, kWidestOnPlane);
  const Rig& rig = draft.rig();
  std::vector<CameraInfo> infos;
  std::ranges::transform(rig.cameras, std::back_inserter(infos), infoOfCamera);
  std::vector<bool> paired(infos.size());
  for (std::size_t a = 0; a < infos.size(); ++a) {
    for (std::size_t b = a + 1; b < infos.size() && !paired[a]; ++b) {
      if (paired[b] || !rig.places(rig.cameras[a], rig.cameras[b])) continue;
      paired[a] = paired[b] = rectifyPair(rig.cameras[a], rig.cameras[b], infos[a], infos[b]) ||
                              rectifyPair(rig.cameras[b], rig.cameras[a], infos[b], infos[a]);
    }
  }
  if (infos.size() > 2 || (infos.size() == 2 && !paired[0]))
    draft.warn(
        "ROS's files hold a pose only within a pair of cameras that stand side by side; the other "
        "poses are lost.");
  if (rig.imu || rig.body == BodyFrame::kImu)
    draft.warn(
        "ROS's files hold nothing of the IMU: not its place, its noise or the time offsets.");
  for (const CameraInfo& info : infos) {
    const auto taken = [&](const std::string& name) {
      return std::ranges::count(draft.result().files, name + ".yaml", &ExportFile::name) > 0;
    };
    draft.addFile(freeName(plainName(info.name), taken) + ".yaml", formatRosCamera(info));
  }
}

}  // namespace boresight
