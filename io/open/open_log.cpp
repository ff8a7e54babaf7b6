#include "io/open/open_log.h"

#include <fmt/core.h>

#include "core/rig/overlay.h"
#include "core/rig/sources.h"
#include "core/text/files.h"
#include "io/bag/bag_folder.h"
#include "io/bag/bag_log.h"
#include "io/bag/bag_parts.h"
#include "io/dataflash/dataflash_log.h"
#include "io/diagnostics/diagnostics.h"
#include "io/exchange/kalibr.h"
#include "io/exchange/kitti.h"
#include "io/exchange/ros_ost.h"
#include "io/exchange/zed.h"
#include "io/folders/dso_log.h"
#include "io/folders/euroc_log.h"
#include "io/folders/folder_log.h"
#include "io/folders/imu_part_tables.h"
#include "io/folders/imu_table.h"
#include "io/folders/kitti_log.h"
#include "io/folders/kitti_raw_log.h"
#include "io/log/forwarding_log.h"
#include "io/open/unread_formats.h"
#include "io/sim/simulated_log.h"
#include "io/text/short_text.h"
#include "io/ulog/ulog_log.h"

namespace boresight {

namespace {

namespace fs = std::filesystem;

bool isBagMetadata(const fs::path& file) {
  return file.filename() == "metadata.yaml" && isThere(file);
}

/// Some calibrations are text files too.
bool isLogTable(const fs::path& file) {
  const auto is_report = [](std::string_view line) {
    return line == "calibration results" || line.starts_with("# camera list with");
  };
  return isTableFile(file) && !isKittiCalibration(file) && !isOstFile(file) && !isZedFile(file) &&
         !hasEarlyLine(file, is_report);
}

/// Which half of an IMU is at that location, if it is a table of only one.
std::optional<ImuPart> halfOfImuAt(const fs::path& path) {
  if (std::error_code error; !isTableFile(path) || !is_regular_file(path, error))
    return std::nullopt;
  const ImuPart part = partOfTable(path);
  return part == ImuPart::kBoth ? std::nullopt : std::optional(part);
}

/// TUM-VI's download has EuRoC's layout without a calibration, and that in a folder beside it.
std::shared_ptr<const Log> withCalibrationIn(const fs::path& folder,
                                             std::shared_ptr<const Log> log) {
  LogIndex index = log->index();
  if (!isThere(folder / "camchain.yaml") || index.rig.cameras.empty() ||
      index.rig.cameras.front().lens)
    return log;
  try {
    Rig stated = readKalibr(YamlValue::load(folder / "camchain.yaml"), index.notices);
    if (isThere(folder / "imu_config.yaml"))
      stated.imu = readKalibr(YamlValue::load(folder / "imu_config.yaml"), index.notices).imu;
    markImported(stated);
    index.rig.body = BodyFrame::kCameras;
    index.rig = layOver(stated, index.rig);
  } catch (const Error& error) {
    index.notices.push_back(
        inputWarning("bad_calibration", {}, std::string(error.what()) + " It is not used"));
  }
  return std::make_shared<ForwardingLog>(std::move(log), std::move(index));
}

std::shared_ptr<const Log> openLogFolder(const fs::path& folder, const Progress& progress) {
  if (isEurocLog(folder)) return withCalibrationIn(folder / "dso", openEurocLog(folder));
  if (isKittiLog(folder)) return openKittiLog(folder);
  if (isKittiRawLog(folder)) return openKittiRawLog(folder);
  if (isDsoLog(folder)) return openDsoLog(folder);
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
  if (isDataFlashFile(path)) return openDataFlash(path, report);
  refuseUnreadFormat(path);
  if (isTableFile(path) && !isLogTable(path))
    throw Error(inFile(path), "this is a calibration, not a log", "Give it as --rig");
  if (halfOfImuAt(path)) return openImuParts(path, findOtherPart(path));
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

std::vector<std::shared_ptr<const Log>> openLogs(std::vector<std::string> locations,
                                                 const Progress& progress) {
  std::vector<std::shared_ptr<const Log>> logs;
  for (auto location = locations.begin(); location != locations.end(); ++location) {
    const std::optional<ImuPart> half = halfOfImuAt(*location);
    const auto other = std::find_if(location + 1, locations.end(), [&](const std::string& later) {
      return half && halfOfImuAt(later).value_or(*half) != *half;
    });
    logs.push_back(other == locations.end() ? openLog(*location, progress)
                                            : openImuParts(*location, *other));
    if (other != locations.end()) locations.erase(other);
  }
  return logs;
}

bool isLogFile(const fs::path& file) {
  return isBagFile(file) || isUlogFile(file) || isDataFlashFile(file) || isBagMetadata(file) ||
         isVideoFile(file) || isLogTable(file);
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
