#include "workbench/project/unsaved_work.h"

#include <sstream>

#include <fmt/format.h>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"

namespace boresight {
namespace {

constexpr const char* kUnsavedFormat = "boresight-unsaved";
constexpr int kUnsavedVersion = 1;

/// Nests a whole YAML file under one key, with its own format and version fields.
std::string nested(const char* key, const std::string& file) {
  std::string text = fmt::format("{}:\n", key);
  std::istringstream lines(file);
  for (std::string line; std::getline(lines, line);) text += fmt::format("  {}\n", line);
  return text;
}

}  // namespace

std::string formatUnsavedWork(const UnsavedWork& work) {
  std::vector<std::string> logs;
  std::ranges::transform(work.logs, std::back_inserter(logs), yamlString);
  std::string text = fmt::format("format: {}\nversion: {}\nlogs: [{}]\n", kUnsavedFormat,
                                 kUnsavedVersion, fmt::join(logs, ", "));
  if (!work.rig.cameras.empty() || work.rig.imu) text += nested("rig", formatRig(work.rig));
  text += nested("params", formatParams(work.params));
  if (work.params.baro_model)
    text += nested("baro_model", formatBaroModel(*work.params.baro_model));
  return text;
}

UnsavedWork readUnsavedWork(const std::filesystem::path& file) {
  const YamlValue root = YamlValue::load(file);
  root.checkFormat(kUnsavedFormat, kUnsavedVersion);
  root.allowOnly({"format", "version", "logs", "rig", "params", "baro_model"});
  UnsavedWork work{{}, {}, readParams(root.at("params"))};
  for (const YamlValue& log : root.at("logs").items()) work.logs.push_back(log.text());
  if (const std::optional<YamlValue> rig = root.find("rig")) work.rig = readRig(*rig);
  if (const std::optional<YamlValue> model = root.find("baro_model"))
    work.params.baro_model = readBaroModel(*model);
  return work;
}

}  // namespace boresight
