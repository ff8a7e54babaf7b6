#include "io/open/nearby_calibration.h"

#include <algorithm>
#include <tuple>

#include "core/text/files.h"
#include "core/text/strings.h"
#include "io/folders/dso_log.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// The best YAML file of the folder whose name is wanted; empty if there is none. Kalibr names its
/// files after the bag, and the chain of its IMU step holds all that the cameras' chain does.
fs::path bestFile(const fs::path& folder, const std::string& log_stem,
                  bool (*wanted)(const std::string&)) {
  std::vector<fs::path> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const fs::path& file = entry.path();
    if ((file.extension() == ".yaml" || file.extension() == ".yml") &&
        !file.filename().string().starts_with('.') && wanted(lowercase(file.stem().string())))
      files.push_back(file);
  }
  const auto rank = [&](const fs::path& file) {
    const std::string stem = file.stem();
    return std::tuple(stem != "rig", stem.find("imucam") == std::string::npos,
                      stem.find(log_stem) == std::string::npos, stem);
  };
  return files.empty() ? fs::path() : std::ranges::min(files, {}, rank);
}

}  // namespace

std::vector<fs::path> findNearbyCalibration(const std::string& location) {
  if (!isThere(location)) return {};
  const fs::path path = canonical(fs::path(location));
  // A log of that layout reads the chain that lies with it.
  if (is_directory(path) && isDsoLog(path)) return {};
  std::vector<fs::path> folders{is_directory(path) ? path : path.parent_path(), path / "mav0",
                                path / "dso"};
  if (path.filename() == "mav0") folders.push_back(path.parent_path());
  for (const fs::path& folder : folders) {
    const fs::path cameras = bestFile(folder, path.stem(), [](const std::string& stem) {
      return stem == "rig" || stem.find("camchain") != std::string::npos;
    });
    if (cameras.empty()) continue;
    const fs::path imu = bestFile(folder, path.stem(), [](const std::string& stem) {
      return stem == "imu" || stem == "imu_config" || stem.ends_with("-imu") ||
             stem.starts_with("imu-");
    });
    if (imu.empty() || cameras.stem() == "rig") return {cameras};
    return {cameras, imu};
  }
  return {};
}

}  // namespace boresight
