#include "io/open/open_log.h"

#include <fmt/core.h>

#include "core/text/files.h"
#include "io/bag/bag_folder.h"
#include "io/bag/bag_log.h"
#include "io/bag/bag_parts.h"
#include "io/diagnostics/diagnostics.h"
#include "io/exchange/kitti.h"
#include "io/folders/euroc_log.h"
#include "io/folders/folder_log.h"
#include "io/folders/imu_table.h"
#include "io/folders/kitti_log.h"
#include "io/sim/simulated_log.h"
#include "io/ulog/ulog_log.h"

namespace boresight {

namespace {

namespace fs = std::filesystem;

bool isBagMetadata(const fs::path& file) {
  return file.filename() == "metadata.yaml" && isThere(file);
}

std::shared_ptr<const Log> openLogFolder(const fs::path& folder, const Progress& progress) {
  if (isEurocLog(folder)) return openEurocLog(folder);
  if (isKittiLog(folder)) return openKittiLog(folder);
  Findings notices;
  const std::vector<fs::path> parts = findBagParts(folder, notices);
  return parts.empty() ? openFolderLog(folder) : openBagLog(folder, parts, notices, progress);
}

std::shared_ptr<const Log> openWithItsReader(const std::string& location,
                                             const Progress& progress) {
  if (location.starts_with(kSimulatedPrefix))
    return simulate(makeScenario(location.substr(kSimulatedPrefix.size())));
  const fs::path path = location;
  const Progress report = partOf(progress, 0.0, 1.0);
  if (std::error_code error; is_directory(path, error)) return openLogFolder(path, report);
  if (isBagFile(path)) return openBagLog(location, {&path, 1}, {}, report);
  if (isUlogFile(path)) return openUlog(path, report);
  if (isBagMetadata(path)) return openLogFolder(absolute(path).parent_path(), report);
  return isTableFile(path) ? openImuLog(path) : openFolderLog(path);
}

}  // namespace

std::shared_ptr<const Log> openLog(const std::string& location, const Progress& progress) {
  logInfo("Opening the log " + location);
  std::shared_ptr<const Log> log = openWithItsReader(location, progress);
  for (const Stream& stream : log->index().streams) {
    logInfo(fmt::format("Stream {} ({}): {} samples, from {} to {} ns", stream.name,
                        kStreamKindNames[stream.kind], stream.count, stream.first, stream.last));
  }
  return log;
}

bool isLogFile(const fs::path& file) {
  return isBagFile(file) || isUlogFile(file) || isBagMetadata(file) || isVideoFile(file) ||
         (isTableFile(file) && !isKittiCalibration(file));
}

std::optional<Target> targetOfLog(const std::string& location) {
  if (location.starts_with(kSimulatedPrefix)) {
    const std::optional<Poster> poster =
        makeScenario(location.substr(kSimulatedPrefix.size())).poster;
    return poster ? std::optional(poster->target) : std::nullopt;
  }
  for (const char* name : {"target.yaml", "mav0/target.yaml"}) {
    const std::filesystem::path file = std::filesystem::path(location) / name;
    if (isThere(file)) return readTarget(YamlValue::load(file));
  }
  return std::nullopt;
}

}  // namespace boresight
