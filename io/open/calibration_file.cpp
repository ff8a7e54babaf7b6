#include "io/open/calibration_file.h"

#include <fmt/core.h>

#include "core/rig/rig_file.h"
#include "core/rig/sources.h"
#include "core/text/files.h"
#include "core/text/line_reader.h"
#include "io/exchange/basalt.h"
#include "io/exchange/euroc_sensor.h"
#include "io/exchange/imu_utils.h"
#include "io/exchange/kalibr.h"
#include "io/exchange/kitti.h"
#include "io/exchange/oak.h"
#include "io/exchange/opencv_storage.h"
#include "io/exchange/opencv_xml.h"
#include "io/exchange/openvins.h"
#include "io/exchange/orbslam3.h"
#include "io/exchange/ros_ost.h"
#include "io/exchange/ros_yaml.h"
#include "io/exchange/vins_fusion.h"
#include "io/exchange/zed.h"
#include "io/open/unread_formats.h"
#include "io/output/file_kind.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCalibrationRemedy =
    "Name a rig.yaml, a log, or a calibration of Kalibr, Basalt, OpenVINS, VINS-Fusion, ORB-SLAM3, "
    "ROS, OpenCV, imu_utils, EuRoC, KITTI, an OAK or a ZED";

Rig readEurocSensor(const YamlValue& root, const fs::path& file) {
  Rig rig;
  rig.states_modality = root.find("modality").has_value();
  const fs::path folder = absolute(file).lexically_normal().parent_path();
  if (root.at("sensor_type").text() == "imu") {
    rig.imu = readEurocImu(root);
    return rig;
  }
  Camera& camera = rig.cameras.emplace_back(readEurocCamera(root));
  camera.name = file.stem() == "sensor" ? folder.filename() : file.stem();
  if (const fs::path imu = folder.parent_path() / "imu0/sensor.yaml"; isThere(imu))
    camera.body_from_camera =
        readEurocPose(YamlValue::load(imu)).inverse() * camera.body_from_camera;
  return rig;
}

YamlValue loadSettings(const fs::path& file) {
  return isXmlFile(file) ? loadOpenCvXml(file) : YamlValue::load(file);
}

/// Empty unless the file holds that half of a stereo pair.
std::optional<YamlValue> loadHalfOfPair(const fs::path& file, StorageContent wanted) {
  try {
    if (YamlValue root = loadSettings(file); contentOfStorage(root) == wanted) return root;
  } catch (const Error&) {
    return std::nullopt;  // It is reported if the file is read for itself.
  }
  return std::nullopt;
}

/// The other half of a pair is the next file, which is then used up, or else the one beside it that
/// is named as OpenCV's stereo sample names it.
Rig readStorageFile(const YamlValue& root, std::span<const fs::path>& files, Findings& notices) {
  const fs::path file = files.front();
  std::vector roots{root};
  const StorageContent content = contentOfStorage(root);
  if (content == StorageContent::kWhole) return readOpenCvStorage(roots, file.stem(), notices);
  const bool lenses = content == StorageContent::kLensesOfPair;
  const StorageContent wanted =
      lenses ? StorageContent::kPoseOfPair : StorageContent::kLensesOfPair;
  std::string beside = file.filename();
  if (const std::size_t at = beside.find(lenses ? "intrinsic" : "extrinsic");
      at != std::string::npos)
    std::copy_n(lenses ? "ex" : "in", 2, &beside[at]);
  if (const auto next = files.size() > 1 ? loadHalfOfPair(files[1], wanted) : std::nullopt) {
    roots.push_back(*next);
    files = files.subspan(1);
  } else if (const auto other = loadHalfOfPair(file.parent_path() / beside, wanted)) {
    roots.push_back(*other);
    notices.push_back(
        inputNote("other_half", inFile(file), printable(beside) + " beside it is read too"));
  }
  return readOpenCvStorage(roots, file.stem(), notices);
}

Rig readOtherTool(const YamlValue& root, std::span<const fs::path>& files, Findings& notices) {
  const fs::path& file = files.front();
  if (root.isMap()) {
    if (root.find("value0")) return readBasalt(root, notices);
    if (root.find("cameraData")) return readOak(root, notices);
    if (root.find("relative_config_imucam")) return readOpenVins(root, file.parent_path(), notices);
    if (root.find("sensor_type") && root.find("T_BS")) return readEurocSensor(root, file);
    if (isKalibr(root)) return readKalibr(root, notices);
    if (isOrbSlam3(root)) return readOrbSlam3(root, notices);
    if (isVins(root)) return readVins(root, file, notices);
    if (isImuUtils(root)) return readImuUtils(root, notices);
    if (contentOfStorage(root) != StorageContent::kNothing)
      return readStorageFile(root, files, notices);
    if (root.find("imu_topic") && root.find("measure_rate"))
      root.fail("these are the settings of allan_variance_ros",
                "Name the imu.yaml that its analysis writes");
    if (root.find("target_type") || root.find("tagCols"))
      root.fail("this describes a calibration target, not a rig",
                "Give it to 'calibrate' as the target");
  }
  root.fail("this is not a calibration that Boresight reads", kCalibrationRemedy);
}

Rig readByContent(std::span<const fs::path>& files, Findings& notices) {
  const fs::path& file = files.front();
  Rig rig;
  if (isZedFile(file)) {
    rig = readZedFile(file, notices);
  } else if (isKittiCalibration(file)) {
    rig = readKittiCalibration(file, notices);
  } else {
    refuseUnreadFormat(file);
    const YamlValue root = loadSettings(file);
    if (kindOfFile(file) == FileKind::kProject)
      root.fail("this is a project, not a rig", "Give it as --project");
    if (root.isMap() && (root.find("format") || root.find("cameras"))) return readRig(root);
    rig = readOtherTool(root, files, notices);
  }
  markImported(rig);
  return rig;
}

/// Names in another legacy encoding than Windows-1252 come out wrong, and would bind to nothing.
void checkEncoding(const fs::path& file, const Rig& rig, Findings& notices) {
  for (const Camera& camera : rig.cameras) {
    const std::string text = camera.name + ' ' + camera.topic;
    if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) continue;
    LineReader reader(file);
    for (std::string line; !reader.guessed() && reader.next(line);) {
    }
    if (reader.guessed())
      notices.push_back(
          inputWarning("guessed_encoding", reader.place(),
                       fmt::format("it is not Unicode, and is read as Windows-1252. If {} is not "
                                   "what it says, save it as UTF-8",
                                   excerpt(trimmed(text)))));
    return;
  }
}

}  // namespace

Rig takeCalibrationFile(std::span<const fs::path>& files, Findings& notices) {
  const fs::path& file = files.front();
  Rig rig = readByContent(files, notices);
  checkEncoding(file, rig, notices);
  files = files.subspan(1);
  return rig;
}

std::vector<CameraInfo> readRosCameraFile(const fs::path& file, Findings& notices) {
  if (isOstFile(file)) return readOstFile(file, notices);
  const std::optional<YamlValue> root = loadCameraFile(file);
  if (!root || !isRosCamera(*root)) return {};
  return {readRosCamera(*root, file)};
}

}  // namespace boresight
