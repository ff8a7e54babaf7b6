#include "workbench/project/flight_options.h"

#include "core/baro/model_file.h"
#include "core/onboard/manifest.h"
#include "core/params/params_file.h"
#include "core/rig/camera_modes.h"
#include "core/rig/overlay.h"
#include "core/text/files.h"
#include "core/text/strings.h"
#include "io/open/import_rig.h"
#include "io/open/open_log.h"
#include "workbench/project/project_file.h"
#include "workbench/project/rig_fit.h"
#include "workbench/tune/tune_folder.h"

namespace boresight {
namespace {

void bindCamera(const std::string& binding, Project& project) {
  const std::size_t equals = binding.find('=');
  if (project.rig.empty() || equals == std::string::npos)
    throw Error({"--bind"}, excerpt(binding) + " does not give a rig's camera a topic",
                "Write CAMERA=TOPIC, with a --rig");
  Rig rig = project.rig.rig;
  const std::string topic = binding.substr(equals + 1);
  for (Camera& camera : rig.cameras) {
    if (sameTopic(camera.topic, topic)) camera.topic.clear();
  }
  bindToTopic(rig.cameras[rig.cameraNumber(binding.substr(0, equals))], topic);
  project.changeRig(rig, {});
}

std::vector<std::string> partsLost(const Rig& before, const Rig& after) {
  std::vector<std::string> lost;
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(before.cameras, after.cameras);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (!matches[i]) lost.push_back(before.cameras[i].name);
  }
  if (!before.cameras.empty() && before.body == BodyFrame::kImu && after.body != BodyFrame::kImu)
    lost.emplace_back("the IMU's place");
  if (before.imu && !after.imu) lost.emplace_back("the IMU's noise");
  return lost;
}

}  // namespace

InputKind kindOfInput(const std::filesystem::path& path) {
  if (std::error_code error; is_directory(path, error))
    return isCalibrationFolder(path) ? InputKind::kCalibration : InputKind::kLog;
  if (isProjectFile(path)) return InputKind::kProject;
  if (isLogFile(path)) return InputKind::kLog;
  if (isBaroModelFile(path)) return InputKind::kBaroModel;
  if (isTargetFile(path)) return InputKind::kTarget;
  return isParamsFile(path) ? InputKind::kParams : InputKind::kCalibration;
}

FlightOptions FlightOptions::withFileSorted() const {
  const std::filesystem::path file = source.location;
  if (!isThere(file) && file.extension() != kProjectExtension &&
      !source.location.starts_with(kTemplatePrefix))
    return *this;
  FlightOptions sorted = *this;
  sorted.source = {};
  switch (kindOfInput(file)) {
    case InputKind::kLog:
      return *this;
    case InputKind::kProject:
      if (!project.empty())
        throw Error(inFile(file), "this is a project, and --project names one too",
                    "Name only one");
      sorted.project = file;
      break;
    case InputKind::kCalibration:
      sorted.rigs.insert(sorted.rigs.begin(), file);
      if (params.empty() && isThere(file / "params.yaml")) sorted.params = file;
      break;
    case InputKind::kParams:
      if (params.empty()) sorted.params = file;
      break;
    case InputKind::kBaroModel:
      if (baro_model.empty()) sorted.baro_model = file;
      break;
    case InputKind::kTarget:
      sorted.target = file;
      break;
  }
  return sorted;
}

Params loadParamsWithModel(const std::string& file_or_preset) {
  Params params = loadParams(file_or_preset);
  params.baro_model = listedBaroModel(file_or_preset);
  if (!params.baro_model) params.baro_model = searchedBaroModel(file_or_preset);
  return params;
}

std::string namesOfFiles(std::span<const std::filesystem::path> files) {
  std::vector<std::string> names;
  for (const std::filesystem::path& file : files) {
    // Every result's folder has a rig.yaml, so the folder's name tells more.
    const std::string name = nameOfLocation(file);
    names.push_back(name == "rig.yaml" ? nameOfLocation(absolute(file).parent_path()) + "/" + name
                                       : name);
  }
  return joinNames(names);
}

OutputGuard FlightOptions::guard(std::vector<std::filesystem::path> further) const {
  std::vector<std::filesystem::path> inputs = std::move(further);
  inputs.insert(inputs.end(), {project, source.location, target, params, baro_model});
  if (!params.empty()) inputs.push_back(std::filesystem::path(params) / "params.yaml");
  if (!baro_model.empty()) inputs.push_back(baro_model / kBaroModelFile);
  inputs.insert(inputs.end(), source.with.begin(), source.with.end());
  for (const std::filesystem::path& rig : rigs) {
    const std::vector<std::filesystem::path> inside = calibrationFilesIn(rig);
    std::ranges::copy(inside.empty() ? std::vector{rig} : inside, std::back_inserter(inputs));
  }
  return OutputGuard(std::move(inputs));
}

bool FlightOptions::nameSettings() const {
  return !rigs.empty() || !bindings.empty() || !params.empty() || !assignments.empty() ||
         !baro_model.empty() || !target.empty();
}

void FlightOptions::layOver(Project& into, Findings& notices) const {
  if (!params.empty())
    into.replaceParams(baro_model.empty() ? loadParamsWithModel(params) : loadParams(params));
  if (!baro_model.empty()) into.setBaroModel(loadBaroModel(baro_model));
  for (const std::string& assignment : assignments) assignParam(into.params, assignment);
  if (const std::optional<Rig> imported = importRigs(rigs, notices)) {
    Origin origin{OriginKind::kImported, namesOfFiles(rigs)};
    if (rigs.size() == 1 && origin.from.starts_with(kTemplatePrefix))
      origin = {OriginKind::kTemplate, origin.from.substr(kTemplatePrefix.size())};
    const Rig before = into.rig.rig;
    if (into.rig.empty() || origin.kind == OriginKind::kTemplate) {
      into.replaceRig(*imported, origin);
    } else {
      takeCalibration(into, *imported, origin.from, findMisfits(into, *imported).empty(), nullptr);
    }
    if (const std::vector<std::string> lost = partsLost(before, into.rig.rig); !lost.empty())
      notices.push_back(inputWarning(
          "rig_replaced", {origin.from},
          "its cameras take the place of the project's, and it lacks " + joinNames(lost)));
  }
  for (const std::string& binding : bindings) bindCamera(binding, into);
  if (!target.empty()) {
    const Recording* recording =
        source.location.empty() ? nullptr : into.recordingAt(source.location);
    into.setBoard(readTarget(YamlValue::load(target)), recording != nullptr ? recording->id : "");
  }
}

Project FlightOptions::buildProject(Findings& notices) const {
  Project built = project.empty() ? Project() : readProject(project, notices);
  layOver(built, notices);
  return built;
}

std::shared_ptr<const Log> FlightOptions::openLog(const Project& of,
                                                  const Progress& progress) const {
  std::shared_ptr<const Log> log = source.open(of.rigIfAny(), progress);
  for (const std::string& binding : bindings) {
    Camera bound;
    bound.topic = binding.substr(binding.find('=') + 1);
    if (!matchCameras({bound}, log->index().rig.cameras, false).front())
      throw Error({"--bind"}, "the log has no images under " + excerpt(bound.topic),
                  "See its streams with 'boresight info'");
  }
  return log;
}

}  // namespace boresight
