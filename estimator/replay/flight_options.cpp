#include "estimator/replay/flight_options.h"

#include "core/exchange/import_rig.h"
#include "core/log/open_log.h"
#include "core/params/params_file.h"

namespace boresight {

Params FlightOptions::loadParams() const {
  Params result = boresight::loadParams(params);
  for (const std::string& assignment : assignments) assignParam(result, assignment);
  return result;
}

std::shared_ptr<const Playback> FlightOptions::open(Notices& notices) const {
  const std::optional<Rig> rig = importRigs(rigs, notices);
  return std::make_shared<const Playback>(openLog(log), rig, selection);
}

}  // namespace boresight
