#include "workbench/tune/tune_folder.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/text/files.h"
#include "core/text/yaml.h"
#include "io/output/atomic_file.h"

namespace boresight {
namespace {

constexpr const char* kTuneFormat = "boresight-tune";
constexpr int kTuneVersion = 1;
constexpr std::uintmax_t kLargestSummary = 1U << 28U;

nlohmann::json::json_pointer scoreKey(const TunePlan& plan) {
  return nlohmann::json::json_pointer(plan.scoresOutput() ? "/imu_rate/score" : "/score");
}

}  // namespace

TuneFolder::TuneFolder(std::filesystem::path folder, const TunePlan& plan)
    : folder_(std::move(folder)), plan_(&plan) {
  const std::filesystem::path file = folder_ / "tune.yaml";
  if (isThere(file)) {
    const YamlValue root = YamlValue::load(file);
    root.checkFormat(kTuneFormat, kTuneVersion);
    if (root.at("fingerprint").text() == plan.fingerprint()) return;
    throw Error(inFile(file),
                "this folder holds a search of other logs or parameters, or with another rig, "
                "reference or start",
                "Repeat that search's command to resume it, or choose another folder");
  }
  for (const char* name : {"trials", "params.yaml", "summary.json", "trials.csv", "report.pdf",
                           "commands.txt", kBaroModelFile}) {
    if (isThere(folder_ / name))
      throw Error(inFile(folder_ / name), "a search would replace this", "Choose another folder");
  }
  std::string text =
      fmt::format("format: {}\nversion: {}\nfingerprint: \"{}\"\nparts:  # For you to read.\n",
                  kTuneFormat, kTuneVersion, plan.fingerprint());
  for (const TunePart& part : plan.parts)
    text += fmt::format("  - {}\n", yamlString(part.text() + (part.held_out ? ", held out" : "")));
  if (plan.start.baro_model)
    writeFile(folder_ / kBaroModelFile, formatBaroModel(*plan.start.baro_model));
  writeFile(file, text);
}

std::shared_ptr<const BaroModel> searchedBaroModel(const std::filesystem::path& folder) {
  if (!isThere(folder / "tune.yaml") || !isThere(folder / kBaroModelFile)) return nullptr;
  return loadBaroModel(folder / kBaroModelFile);
}

std::filesystem::path TuneFolder::paramsFile(std::size_t trial) const {
  return folder_ / "trials" / fmt::format("{:04}", trial) / "params.yaml";
}

std::filesystem::path TuneFolder::partFolder(std::size_t trial, std::size_t part) const {
  return paramsFile(trial).replace_filename(fmt::format("part{}", part));
}

std::vector<TuneTrial> TuneFolder::load() const {
  std::vector<TuneTrial> trials;
  for (std::size_t number = 0; isThere(paramsFile(number)); ++number) {
    TuneTrial& trial = trials.emplace_back(loadParams(paramsFile(number).string()));
    trial.params.baro_model = plan_->start.baro_model;
    for (std::size_t part = 0; part < plan_->parts.size(); ++part)
      trial.results.push_back(loadResult(number, part));
  }
  // Refuse a gap in the trials: its number would be reused, and new settings would inherit old
  // results.
  for (const std::size_t number : {trials.size(), trials.size() + 1}) {
    if (isThere(partFolder(number, 0)) || isThere(paramsFile(number)))
      throw Error(inFile(paramsFile(trials.size())), "this trial's settings are missing",
                  "Put them back, or remove the trials from this one on");
  }
  return trials;
}

void TuneFolder::add(std::span<const Params> settings, std::vector<TuneTrial>& trials) const {
  for (const Params& params : settings) {
    writeFile(paramsFile(trials.size()), formatParams(params));
    trials.push_back({params, std::vector<std::optional<PartResult>>(plan_->parts.size())});
  }
}

std::optional<PartResult> TuneFolder::loadResult(std::size_t trial, std::size_t part) const {
  const std::filesystem::path file = partFolder(trial, part) / "summary.json";
  if (!isThere(file)) return std::nullopt;
  const auto refuse = [&](const std::string& cause) {
    return Error(inFile(file), cause, "Remove it, and it will be run again");
  };
  try {
    const nlohmann::json summary = nlohmann::json::parse(readBytes(file, kLargestSummary));
    const TunePart& planned = plan_->parts[part];
    const nlohmann::json& score = summary.at(scoreKey(*plan_));
    if (summary.at("frames") != planned.playback->frameCount() ||
        (!score.is_null() && score.at("reference") != kReferenceNames[planned.reference.kind]))
      throw refuse("this is not a run of " + planned.text());
    if (summary.at("cpu_ms_per_frame").is_null()) throw refuse("this was not run with --threads 1");
    PartResult result{summary.at("poses"), summary.at("cpu_ms_per_frame")};
    if (!score.is_null()) {
      result.error_m = score.at("error_m").get<double>();
      result.path_m = score.at("path_m");
    }
    return result;
  } catch (const nlohmann::json::exception& error) {
    throw refuse(std::string("this is not a summary as 'boresight run' writes it: ") +
                 error.what());
  }
}

void TuneFolder::store(std::size_t trial, std::size_t part, const PartResult& result) const {
  const TunePart& planned = plan_->parts[part];
  nlohmann::json summary{{"frames", planned.playback->frameCount()},
                         {"poses", result.poses},
                         {"cpu_ms_per_frame", result.cpu_ms}};
  nlohmann::json& score = summary[scoreKey(*plan_)];
  if (result.error_m)
    score = {{"reference", kReferenceNames[planned.reference.kind]},
             {"error_m", *result.error_m},
             {"path_m", result.path_m}};
  writeFile(partFolder(trial, part) / "summary.json", summary.dump(2) + '\n');
}

}  // namespace boresight
