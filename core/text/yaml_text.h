#pragma once

#include <filesystem>
#include <string>

#include "core/base/error.h"

// What is done to YAML and JSON before it is parsed.
namespace boresight {

/// The file as plain YAML, line for line.
[[nodiscard]] std::string readYamlText(const std::filesystem::path& file);

/// Throws an Error for text that nests too deeply or has too many aliases, and yaml-cpp's
/// exception for text that is not YAML.
void checkYamlLimits(const std::string& text, const Place& origin);

}  // namespace boresight
