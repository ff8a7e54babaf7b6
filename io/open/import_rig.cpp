#include "io/open/import_rig.h"

#include <fmt/core.h>

#include "core/onboard/manifest.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_edit.h"
#include "core/rig/rig_file.h"
#include "core/rig/sources.h"
#include "core/text/files.h"
#include "core/text/line_reader.h"
#include "io/codecs/image_file.h"
#include "io/diagnostics/diagnostics.h"
#include "io/exchange/basalt.h"
#include "io/exchange/euroc_sensor.h"
#include "io/exchange/kalibr.h"
#include "io/exchange/kitti.h"
#include "io/exchange/oak.h"
#include "io/exchange/openvins.h"
#include "io/exchange/orbslam3.h"
#include "io/exchange/rig_templates.h"
#include "io/exchange/ros_yaml.h"
#include "io/exchange/vins_fusion.h"
#include "io/folders/imu_table.h"
#include "io/open/open_log.h"
#include "io/output/result_folder.h"
#include "io/report/input_note.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCalibrationRemedy =
    "Name a rig.yaml, a log, or a calibration of Kalibr, Basalt, OpenVINS, VINS-Fusion, ORB-SLAM3, "
    "ROS, EuRoC, KITTI or an OAK";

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

Rig readOtherTool(const YamlValue& root, const fs::path& file, Findings& notices) {
  if (root.isMap()) {
    if (root.find("value0")) return readBasalt(root, notices);
    if (root.find("cameraData")) return readOak(root, notices);
    if (root.find("relative_config_imucam")) return readOpenVins(root, file.parent_path(), notices);
    if (root.find("sensor_type") && root.find("T_BS")) return readEurocSensor(root, file);
    if (isKalibr(root)) return readKalibr(root, notices);
    if (isOrbSlam3(root)) return readOrbSlam3(root, notices);
    if (isVins(root)) return readVins(root, file, notices);
    if (root.find("target_type") || root.find("tagCols"))
      root.fail("this describes a calibration target, not a rig",
                "Give it to 'calibrate' as the target");
  }
  root.fail("this is not a calibration that Boresight reads", kCalibrationRemedy);
}

Rig readCalibrationFile(const fs::path& file, Findings& notices) {
  const std::optional<YamlValue> root =
      isKittiCalibration(file) ? std::nullopt : std::optional(YamlValue::load(file));
  if (root && kindOfFile(file) == FileKind::kProject)
    root->fail("this is a project, not a rig", "Give it as --project");
  if (root && root->isMap() && (root->find("format") || root->find("cameras")))
    return readRig(*root);
  Rig rig = root ? readOtherTool(*root, file, notices) : readKittiCalibration(file, notices);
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

/// "/front/image_raw" and "/front/image_mono" are of one device, and so are "cam0" and
/// "/cam0/image_raw". Without both topics nothing says otherwise.
bool mayBeOneDevice(const std::string& a, const std::string& b) {
  const auto device = [](std::string_view topic) {
    while (topic.starts_with('/')) topic.remove_prefix(1);
    return std::string(topic.substr(0, topic.find("/image")));
  };
  return a.empty() || b.empty() || device(a) == device(b);
}

/// Kalibr calls the first camera of every chain cam0. One that shares only its name with a camera
/// of the earlier rig gets a free name, so that it is added instead of taking the other's place.
void renameOtherCameras(const Rig& earlier, Rig& later, Findings& notices) {
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(later.cameras, earlier.cameras, false);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const std::string topic = later.cameras[i].topic;
    const std::string name = later.cameras[i].name;
    const bool same = matches[i] && mayBeOneDevice(topic, earlier.cameras[*matches[i]].topic);
    if (same || !earlier.findCamera(name)) continue;
    std::string free;
    for (int number = 0; free.empty() || earlier.findCamera(free) || later.findCamera(free);
         ++number)
      free = fmt::format("cam{}", number);
    renameCamera(later, i, free);
    notices.push_back(
        inputNote("added_camera", {"--rig"},
                  fmt::format("the later file's {}{} is not the earlier one's, and is added as {}",
                              name, topic.empty() ? "" : " on " + excerpt(topic), free)));
  }
}

bool holdsOnlySettings(const fs::path& folder) {
  constexpr std::array kExtensions{".yaml", ".yml", ".json", ".txt", ".md", ".pdf"};
  std::error_code error;
  return std::ranges::all_of(
      fs::directory_iterator(folder, error), [&](const fs::directory_entry& entry) {
        return std::ranges::count(kExtensions, entry.path().extension()) > 0 ||
               entry.path().filename().string().starts_with('.') ||
               entry.path().filename().string().starts_with(kEarlierFolderPrefix);
      });
}

Rig importOne(const fs::path& path, Findings& notices) {
  if (path.native().starts_with(kTemplatePrefix))
    return rigFromTemplate(path.native().substr(kTemplatePrefix.size()));
  std::error_code error;
  if (is_directory(path, error) && holdsOnlySettings(path))
    throw Error(inFile(path), "this folder is neither a log nor an export",
                "Name the calibration's files in it");
  if (is_directory(path, error) || (isLogFile(path) && !isTableFile(path))) {
    return openLog(path)->index().rig;
  }
  Rig rig = readCalibrationFile(path, notices);
  checkEncoding(path, rig, notices);
  for (const Camera& camera : rig.cameras) {
    if (!isImageSize(camera.width, camera.height))
      throw Error(inFile(path),
                  fmt::format("the images of {} are {} x {}, which is {}", camera.name,
                              camera.width, camera.height, kPastImageLimits),
                  "Calibrate at a lower resolution");
  }
  return rig;
}

}  // namespace

std::vector<fs::path> calibrationFilesIn(const fs::path& folder) {
  for (const char* name :
       {"rig.yaml", "estimator_config.yaml", "calib.json", "calib_cam_to_cam.txt"}) {
    if (isThere(folder / name)) return {folder / name};
  }
  if (isThere(folder / "mav0") || isThere(folder / "cam0")) return {};
  if (isThere(folder / "camchain.yaml") && isThere(folder / "imu.yaml"))
    return {folder / "camchain.yaml", folder / "imu.yaml"};
  for (const char* name : {"camchain.yaml", "config.yaml", "calib.txt"}) {
    if (isThere(folder / name) && !isThere(folder / "times.txt")) return {folder / name};
  }
  return rosCamerasIn(folder);
}

bool isCalibrationFolder(const fs::path& folder) {
  // OpenVINS's masks are images, so that folder holds more than settings.
  if (isThere(folder / "rig.yaml") || isThere(folder / "estimator_config.yaml"))
    return !isThere(folder / "mav0") && !isThere(folder / "cam0");
  return holdsOnlySettings(folder) && !calibrationFilesIn(folder).empty();
}

Rig importRig(const fs::path& path, Findings& notices) {
  return importRigs({&path, 1}, notices).value();
}

std::optional<Rig> importRigs(std::span<const fs::path> paths, Findings& notices) {
  std::vector<fs::path> files;
  for (const fs::path& given : paths) {
    const fs::path path = given.filename() == kManifestFile ? absolute(given).parent_path() : given;
    const std::vector<fs::path> inside = calibrationFilesIn(path);
    for (const char* other :
         {"estimator_config.yaml", "calib.json", "camchain.yaml", "config.yaml"}) {
      if (!inside.empty() && inside.front().filename() != other && isThere(path / other))
        addOrCount(notices, inputWarning("several_calibrations", inFile(path),
                                         fmt::format("{} is read, and not {} beside it",
                                                     inside.front().filename().string(), other)));
    }
    std::ranges::copy(inside.empty() ? std::vector{path} : inside, std::back_inserter(files));
    try {
      if (isThere(path / kManifestFile) && isThere(path / "rig.yaml")) checkManifest(path);
    } catch (const Error& error) {
      notices.push_back(
          inputWarning("changed_export", {},
                       fmt::format("{} On board, the folder would be refused", error.what())));
    }
  }
  // ROS's files are read together, since it takes both of a pair to place them.
  std::vector<Rig> rigs;
  std::vector<std::optional<CameraInfo>> infos;
  std::size_t infos_at = 0;
  for (const fs::path& file : files) {
    logInfo("Reading the calibration " + file.string());
    if (const std::optional<YamlValue> root = loadRosCamera(file)) {
      if (infos.empty()) infos_at = rigs.size();
      infos.emplace_back(readRosCamera(*root, file));
    } else {
      rigs.push_back(importOne(file, notices));
    }
  }
  if (!infos.empty())
    rigs.insert(rigs.begin() + static_cast<std::ptrdiff_t>(infos_at),
                rigOfCameraInfos(infos, notices));
  std::optional<Rig> rig;
  for (Rig& later : rigs) {
    if (rig) renameOtherCameras(*rig, later, notices);
    rig = rig ? addTo(*rig, later) : later;
  }
  return rig;
}

}  // namespace boresight
