#include "core/log/open_log.h"

#include "core/log/euroc_log.h"
#include "core/log/folder_log.h"
#include "core/log/imu_table.h"
#include "core/sim/simulated_log.h"

namespace boresight {

std::shared_ptr<const Log> openLog(const std::string& location) {
  if (location.starts_with(kSimulatedPrefix))
    return simulate(makeScenario(location.substr(kSimulatedPrefix.size())));
  if (std::error_code error;
      isTableFile(location) && !std::filesystem::is_directory(location, error))
    return openImuLog(location);
  return isEurocLog(location) ? openEurocLog(location) : openFolderLog(location);
}

std::optional<Target> targetOfLog(const std::string& location) {
  if (location.starts_with(kSimulatedPrefix)) {
    const std::optional<Poster> poster =
        makeScenario(location.substr(kSimulatedPrefix.size())).poster;
    return poster ? std::optional(poster->target) : std::nullopt;
  }
  for (const char* name : {"target.yaml", "mav0/target.yaml"}) {
    const std::filesystem::path file = std::filesystem::path(location) / name;
    if (std::error_code error; exists(file, error)) return readTarget(YamlValue::load(file));
  }
  return std::nullopt;
}

}  // namespace boresight
