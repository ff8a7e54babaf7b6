#pragma once

#include <string>
#include <vector>

#include "core/params/params.h"

namespace boresight {

inline constexpr const char* kParamsFormat = "boresight-params";
inline constexpr int kParamsVersion = 1;

class YamlValue;

[[nodiscard]] std::vector<std::string> presetNames();

/// The name of a preset, a params.yaml, or a folder that holds one. Keys left out keep their
/// defaults, and the paths in a file count from its folder.
[[nodiscard]] Params loadParams(const std::string& file_or_preset);

[[nodiscard]] Params readParams(const YamlValue& root);

/// Whether the file says that it is a params.yaml, or starts with a parameter. False if unreadable.
[[nodiscard]] bool isParamsFile(const std::string& file);

/// Applies "key=value".
void assignParam(Params& params, const std::string& assignment);

/// A params.yaml with every value, so that it means the same under later defaults.
[[nodiscard]] std::string formatParams(const Params& params);

/// The parameters that differ from their defaults, as in "a.b=1, c.d=on"; else "the defaults".
[[nodiscard]] std::string formatChangedParams(const Params& params);

/// The reference page, in Markdown.
[[nodiscard]] std::string formatParamsReference();

}  // namespace boresight
