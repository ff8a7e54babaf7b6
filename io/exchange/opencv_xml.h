#pragma once

#include <filesystem>

#include "core/text/yaml.h"

namespace boresight {

/// By content.
[[nodiscard]] bool isXmlFile(const std::filesystem::path& file);

/// The XML of OpenCV's FileStorage, as the same values that its YAML would give. Throws an Error
/// for other XML, and past the limits of YAML files.
[[nodiscard]] YamlValue loadOpenCvXml(const std::filesystem::path& file);

}  // namespace boresight
