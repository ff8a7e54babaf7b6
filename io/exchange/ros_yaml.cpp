#include "io/exchange/ros_yaml.h"

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/rig_fields.h"
#include "core/text/strings.h"
#include "io/exchange/rectification.h"
#include "io/text/file_names.h"

namespace boresight {
namespace {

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

/// A message as 'rostopic echo' prints it. ROS 2 has the matrices' keys in lower case.
bool isPrintedMessage(const YamlValue& root) {
  return root.find("distortion_model") &&
         ((root.find("K") && root.find("P")) || (root.find("k") && root.find("p")));
}

void readPrintedMatrices(const YamlValue& root, CameraInfo& info) {
  const auto at = [&](const char* key) { return root.at(root.find("K") ? key : lowercase(key)); };
  info.place = at("K").place();
  info.width = root.at("width").integer(16, kLargestImageSide);
  info.height = root.at("height").integer(16, kLargestImageSide);
  info.matrix = readMatrix3(at("K"));
  info.distortion = at("D").numbers();
  info.rectification = readMatrix3(at("R"));
  info.projection = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(at("P").matrix(3, 4).data());
}

void readFileMatrices(const YamlValue& root, CameraInfo& info) {
  info.place = root.at("camera_matrix").place();
  info.width = root.at("image_width").integer(16, kLargestImageSide);
  info.height = root.at("image_height").integer(16, kLargestImageSide);
  info.matrix = readMatrix3(root.at("camera_matrix"));
  info.distortion = root.at("distortion_coefficients").at("data").numbers();
  if (root.find("camera_name") || root.find("rectification_matrix") ||
      root.find("projection_matrix")) {
    info.rectification = readMatrix3(root.at("rectification_matrix"));
    info.projection = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(
        root.at("projection_matrix").matrix(3, 4).data());
  }
}

}  // namespace

bool isRosCamera(const YamlValue& root) {
  if (isPrintedMessage(root)) return true;
  // OpenCV's own calibration files have a camera_matrix too, but none of these.
  const bool named = root.find("camera_name") || root.find("distortion_model");
  return root.find("camera_matrix") &&
         ((named && !root.find("dist_coeffs")) || root.find("rectification_matrix") ||
          root.find("projection_matrix"));
}

CameraInfo readRosCamera(const YamlValue& root, const std::filesystem::path& file) {
  const auto length = [](const YamlValue& map, const char* key) {
    return map.find(key) ? map.at(key).integer(0, kLargestImageSide) : 0;
  };
  CameraInfo info;
  const std::optional<YamlValue> name = root.find("camera_name");
  info.name = name && !name->isEmpty() ? name->text() : "";
  info.name.erase(0, info.name.find_first_not_of("/ "));
  if (info.name.empty()) info.name = file.stem();
  (isPrintedMessage(root) ? readPrintedMatrices : readFileMatrices)(root, info);
  if (const auto model = root.find("distortion_model")) info.model = model->text();
  info.binning = {length(root, "binning_x"), length(root, "binning_y")};
  if (const auto roi = root.find("roi"))
    info.region = {length(*roi, "x_offset"), length(*roi, "y_offset"), length(*roi, "width"),
                   length(*roi, "height")};
  return info;
}

std::optional<YamlValue> loadCameraFile(const std::filesystem::path& file) {
  try {
    if (YamlValue root = YamlValue::load(file);
        root.isMap() && (root.find("camera_matrix") || isPrintedMessage(root)))
      return root;
  } catch (const Error&) {
    return std::nullopt;  // The next reader of the file reports the error.
  }
  return std::nullopt;
}

std::vector<std::filesystem::path> rosCamerasIn(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (entry.path().extension() == ".yaml" && loadCameraFile(entry.path()))
      names.push_back(entry.path());
  }
  std::ranges::sort(names, naturallyBefore);
  return {names.begin(), names.end()};
}

void writeRosCameras(ExportDraft& draft) {
  draft.result().file_per_camera = true;
  std::vector<CameraInfo> infos = cameraInfosOf(draft);
  const Rig& rig = draft.rig();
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
