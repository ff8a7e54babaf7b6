#include "workbench/project/flight_options.h"

#include "core/baro/model_file.h"
#include "core/onboard/manifest.h"
#include "core/params/params_file.h"
#include "core/rig/overlay.h"
#include "core/text/strings.h"
#include "io/log/joined_log.h"
#include "io/log/stream_choice.h"
#include "io/open/import_rig.h"
#include "io/open/open_log.h"
#include "workbench/tune/tune_folder.h"

namespace boresight {

OutputGuard FlightOptions::guard(std::vector<std::filesystem::path> further) const {
  std::vector<std::filesystem::path> inputs = std::move(further);
  inputs.insert(inputs.end(), {log, params, std::filesystem::path(params) / "params.yaml",
                               baro_model, baro_model / kBaroModelFile});
  if (baro_model.empty()) inputs.pop_back();
  inputs.insert(inputs.end(), with.begin(), with.end());
  for (const std::filesystem::path& rig : rigs) {
    const std::vector<std::filesystem::path> inside = calibrationFilesIn(rig);
    std::ranges::copy(inside.empty() ? std::vector{rig} : inside, std::back_inserter(inputs));
  }
  return OutputGuard(std::move(inputs));
}

Params FlightOptions::loadParams() const {
  Params result = boresight::loadParams(params);
  // An onboard export or a search folder may bring its own barometer model. A model that is named
  // explicitly also switches the barometer on.
  if (baro_model.empty()) {
    result.baro_model = listedBaroModel(params);
    if (!result.baro_model) result.baro_model = searchedBaroModel(params);
  } else {
    result.baro_model = loadBaroModel(baro_model);
    result.baro.enabled = true;
  }
  for (const std::string& assignment : assignments) assignParam(result, assignment);
  return result;
}

std::optional<Rig> FlightOptions::loadRig(Findings& notices) const {
  std::optional<Rig> rig = importRigs(rigs, notices);
  for (const std::string& binding : bindings) {
    const std::size_t equals = binding.find('=');
    if (!rig || equals == std::string::npos)
      throw Error({"--bind"}, excerpt(binding) + " does not give a rig's camera a topic",
                  "Write CAMERA=TOPIC, with a --rig");
    const std::string topic = binding.substr(equals + 1);
    for (Camera& camera : rig->cameras) {
      if (sameTopic(camera.topic, topic)) camera.topic.clear();
    }
    rig->cameras[rig->cameraNumber(binding.substr(0, equals))].topic = topic;
  }
  return rig;
}

std::shared_ptr<const Log> FlightOptions::openLog(const std::optional<Rig>& rig,
                                                  const Progress& progress) const {
  std::vector<std::string> preferred = streams;
  if (rig && rig->imu) preferred.insert(preferred.begin(), rig->imu->topic);
  std::shared_ptr<const Log> joined = boresight::openLog(log, progress);
  for (const std::string& other : with)
    joined = joinLogs(preferImu(joined, preferred),
                      preferImu(boresight::openLog(other, progress), preferred));
  for (const std::string& binding : bindings) {
    Camera bound;
    bound.topic = binding.substr(binding.find('=') + 1);
    if (!matchCameras({bound}, joined->index().rig.cameras, false).front())
      throw Error({"--bind"}, "the log has no images under " + excerpt(bound.topic),
                  "See its streams with 'boresight info'");
  }
  return chooseStreams(joined, streams);
}

std::shared_ptr<const Playback> FlightOptions::open(Findings& notices,
                                                    const Progress& progress) const {
  const std::optional<Rig> rig = loadRig(notices);
  return std::make_shared<const Playback>(openLog(rig, progress), rig, selection);
}

}  // namespace boresight
