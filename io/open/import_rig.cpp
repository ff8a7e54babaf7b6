#include "io/open/import_rig.h"

#include <fmt/core.h>

#include "core/onboard/manifest.h"
#include "core/text/files.h"
#include "io/codecs/image_file.h"
#include "io/diagnostics/diagnostics.h"
#include "io/exchange/rig_templates.h"
#include "io/exchange/ros_yaml.h"
#include "io/folders/imu_table.h"
#include "io/open/calibration_file.h"
#include "io/open/merge_rigs.h"
#include "io/open/open_log.h"
#include "io/output/result_folder.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// A later file of a camera's name takes its place, unless ROS's tools give that name to any
/// camera.
void addCameraInfo(const CameraInfo& info, std::vector<std::optional<CameraInfo>>& infos,
                   Findings& notices) {
  checkImageSize(info.width, info.height, info.name, info.place);
  const auto earlier = std::ranges::find(
      infos, info.name, [](const std::optional<CameraInfo>& other) { return other.value().name; });
  const bool generic = std::ranges::count(std::array{"camera", "head_camera", "default_cam", "ost"},
                                          info.name) > 0 ||
                       info.name.starts_with("narrow_stereo");
  if (earlier != infos.end() && !generic) {
    *earlier = info;
    notices.push_back(inputNote("replaced_values", info.place,
                                "it replaces the earlier calibration of " + excerpt(info.name)));
    return;
  }
  if (earlier != infos.end())
    notices.push_back(inputNote("added_camera", info.place,
                                "an earlier camera is named " + excerpt(info.name) +
                                    " too, as ROS names any, so this one is added beside it"));
  infos.emplace_back(info);
}

void checkImageSizes(const Rig& rig, const Place& place) {
  for (const Camera& camera : rig.cameras)
    checkImageSize(camera.width, camera.height, camera.name, place);
}

bool holdsOnlySettings(const fs::path& folder) {
  constexpr std::array kExtensions{".yaml", ".yml",    ".json", ".xml", ".conf",
                                   ".urdf", ".launch", ".txt",  ".md",  ".pdf"};
  std::error_code error;
  return std::ranges::all_of(
      fs::directory_iterator(folder, error), [&](const fs::directory_entry& entry) {
        return std::ranges::count(kExtensions, entry.path().extension()) > 0 ||
               entry.path().filename().string().starts_with('.') ||
               entry.path().filename().string().starts_with(kEarlierFolderPrefix);
      });
}

/// Reads the first of `paths`, and takes it off them, with any other half of it.
Rig takeImport(std::span<const fs::path>& paths, Findings& notices) {
  const fs::path& path = paths.front();
  std::error_code error;
  if (is_directory(path, error) && holdsOnlySettings(path))
    throw Error(inFile(path), "this folder is neither a log nor an export",
                "Name the calibration's files in it");
  const bool is_template = path.native().starts_with(kTemplatePrefix);
  if (is_template || is_directory(path, error) || (isLogFile(path) && !isTableFile(path))) {
    paths = paths.subspan(1);
    return is_template ? rigFromTemplate(path.native().substr(kTemplatePrefix.size()))
                       : openLog(path)->index().rig;
  }
  Rig rig = takeCalibrationFile(paths, notices);
  checkImageSizes(rig, inFile(path));
  return rig;
}

/// ROS's files are read together, since it takes both of a pair to place them. Another calibration
/// of cameras between them ends that, or the order of the files would be lost.
std::vector<Rig> readEach(std::span<const fs::path> files, Findings& notices) {
  std::vector<Rig> rigs;
  std::vector<std::optional<CameraInfo>> infos;
  std::size_t infos_at = 0;
  const auto finish_infos = [&] {
    if (!infos.empty())
      rigs.insert(rigs.begin() + static_cast<std::ptrdiff_t>(infos_at),
                  rigOfCameraInfos(infos, notices));
    infos.clear();
  };
  while (!files.empty()) {
    logInfo("Reading the calibration " + files.front().string());
    const std::vector<CameraInfo> own = readRosCameraFile(files.front(), notices);
    if (own.empty()) {
      const Rig& rig = rigs.emplace_back(takeImport(files, notices));
      if (std::ranges::any_of(rig.cameras,
                              [](const Camera& camera) { return camera.lens.has_value(); }))
        finish_infos();
      continue;
    }
    if (infos.empty()) infos_at = rigs.size();
    for (const CameraInfo& info : own) addCameraInfo(info, infos, notices);
    files = files.subspan(1);
  }
  finish_infos();
  return rigs;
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
  for (const char* name :
       {"camchain.yaml", "config.yaml", "calib.txt", "calibration.yml", "intrinsics.yml"}) {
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
  return mergeRigs(readEach(files, notices), notices);
}

}  // namespace boresight
