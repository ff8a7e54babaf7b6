#include "core/log/open_log.h"

#include "core/log/euroc_log.h"
#include "core/sim/simulated_log.h"

namespace boresight {

std::shared_ptr<const Log> openLog(const std::string& location) {
  if (location.starts_with(kSimulatedPrefix))
    return simulate(makeScenario(location.substr(kSimulatedPrefix.size())));
  return openEurocLog(location);
}

}  // namespace boresight
