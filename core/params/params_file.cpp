#include "core/params/params_file.h"

#include <set>

#include <fmt/core.h>

#include "core/params/declarations.h"
#include "core/text/strings.h"
#include "core/text/yaml.h"

namespace boresight {
namespace {

/// Makes the path absolute, so that it means the same from any folder and in any file that it is
/// saved to.
std::string wholePath(const std::filesystem::path& folder, const std::string& path) {
  return path.empty() ? path : absolute(folder / path).lexically_normal().string();
}

// NOLINTNEXTLINE(misc-no-recursion): the YAML reader limits the depth.
void readParam(const YamlValue& value, const std::string& key, Params& params,
               std::set<std::string>& seen) {
  if (value.isMap() ||
      (value.isEmpty() && std::ranges::count(paramGroups(), key, &ParamGroup::key) > 0)) {
    for (const YamlValue& entry : value.entries())
      readParam(entry, key + "." + entry.key(), params, seen);
    return;
  }
  if (!seen.insert(key).second) value.fail(key + " is given twice", "Remove one of them");
  if (const FileParam* file = findFileParam(key)) {
    params.learned.*file->path =
        wholePath(std::filesystem::path(value.place().source).parent_path(),
                  value.isEmpty() ? "" : value.text());
    return;
  }
  const ParamDeclaration& param = findParam(key, value.place());
  param.set(params, param.parse(value.text(), value.place()));
}

struct Preset {
  std::string name;
  std::string text;
};

std::vector<Preset> presets() {
  return {
#include "presets.inc"
  };
}

}  // namespace

Params readParams(const YamlValue& root) {
  root.checkFormat(kParamsFormat, kParamsVersion);
  Params params;
  std::set<std::string> seen;
  for (const YamlValue& entry : root.entries()) {
    if (entry.key() != "format" && entry.key() != "version")
      readParam(entry, entry.key(), params, seen);
  }
  return params;
}

std::vector<std::string> presetNames() {
  std::vector<std::string> names;
  std::ranges::transform(presets(), std::back_inserter(names), &Preset::name);
  return names;
}

Params loadParams(const std::string& file_or_preset) {
  if (file_or_preset == "default") return {};
  for (const Preset& preset : presets()) {
    if (preset.name == file_or_preset)
      return readParams(YamlValue::parse(preset.text, {preset.name}));
  }
  std::filesystem::path file = file_or_preset;
  std::error_code error;
  if (!std::filesystem::exists(file, error)) {
    throw Error(inFile(file), "no such file or preset",
                "Name a params.yaml, or one of the presets " + joinNames(presetNames()));
  }
  if (std::filesystem::is_directory(file, error)) file /= "params.yaml";
  return readParams(YamlValue::load(file));
}

bool isParamsFile(const std::string& file) {
  try {
    const YamlValue root = YamlValue::load(file);
    if (const std::optional<YamlValue> format = root.find("format"))
      return format->text() == kParamsFormat;
    return !root.find("cameras") && std::ranges::any_of(root.entries(), [](const YamlValue& entry) {
      // VINS-Fusion's files have "imu: 1", which is no group.
      const std::size_t dot = entry.key().find('.');
      return (entry.isMap() || dot != std::string::npos) &&
             std::ranges::count(paramGroups(), entry.key().substr(0, dot), &ParamGroup::key) > 0;
    });
  } catch (const Error&) {
    return false;
  }
}

void assignParam(Params& params, const std::string& assignment) {
  const Place place{"--set"};
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos)
    throw Error(place, excerpt(assignment) + " has no value", "Write KEY=VALUE");
  const std::string key(trimmed(assignment.substr(0, equals)));
  if (const FileParam* file = findFileParam(key)) {
    params.learned.*file->path = wholePath({}, assignment.substr(equals + 1));
    return;
  }
  const ParamDeclaration& param = findParam(key, place);
  param.set(params, param.parse(assignment.substr(equals + 1), place));
}

std::string formatParams(const Params& params) {
  std::string text = fmt::format("format: {}\nversion: {}\n", kParamsFormat, kParamsVersion);
  if (params.baro_model) text += "# These go with a barometer model, which is a file of its own.\n";
  for (const ParamGroup& group : paramGroups()) {
    text += group.key + ":\n";
    for (const FileParam& file : fileParams()) {
      if (file.group() != group.key) continue;
      text += fmt::format("  {}: {}  # an ONNX file\n", file.key.substr(group.key.size() + 1),
                          yamlString(params.learned.*file.path));
    }
    for (const ParamDeclaration& param : paramDeclarations()) {
      if (param.group() != group.key) continue;
      text += fmt::format("  {}: {}  # {}\n", param.key.substr(group.key.size() + 1),
                          param.format(param.get(params)), param.rangeText());
    }
  }
  return text;
}

std::string formatChangedParams(const Params& params) {
  std::string text;
  for (const ParamDeclaration& param : paramDeclarations()) {
    if (param.get(params) != param.initial)
      text += fmt::format("{}{}={}", text.empty() ? "" : ", ", param.key,
                          param.format(param.get(params)));
  }
  return text.empty() ? "the defaults" : text;
}

std::string formatParamsReference() {
  std::string text =
      "# Parameters\n\nSet them in the window, in a `params.yaml` (`--params`) or with `--set "
      "KEY=VALUE`.\n"
      "This page is the output of `boresight params --reference`.\n";
  for (const ParamGroup& group : paramGroups()) {
    text += fmt::format("\n## {}\n\n| key | default | range | meaning |\n|---|---|---|---|\n",
                        group.title);
    for (const FileParam& file : fileParams()) {
      if (file.group() == group.key)
        text += fmt::format("| `{}` | none | an ONNX file | {} |\n", file.key, file.help);
    }
    for (const ParamDeclaration& param : paramDeclarations()) {
      if (param.group() != group.key) continue;
      text += fmt::format("| `{}` | {} | {} | {} |\n", param.key, param.format(param.initial),
                          param.rangeText(), param.help);
    }
  }
  return text;
}

}  // namespace boresight
