#include "workbench/project/unsaved_work.h"

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"

namespace boresight {
namespace {

constexpr const char* kUnsavedFormat = "boresight-unsaved";
constexpr int kUnsavedVersion = 1;

}  // namespace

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
