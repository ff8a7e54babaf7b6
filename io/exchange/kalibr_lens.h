#pragma once

#include <string>

#include "core/camera/lens.h"
#include "core/text/yaml.h"

// A lens in the four keys that Kalibr and EuRoC share, but for the name of the last.
namespace boresight {

[[nodiscard]] Lens readKalibrLens(const YamlValue& camera, const std::string& coefficients_key);

/// The lens's lines, each after `indent`. `radtan_name` is the dialect's word for that distortion.
[[nodiscard]] std::string formatKalibrLens(const Lens& lens, const std::string& coefficients_key,
                                           const std::string& radtan_name,
                                           const std::string& indent);

}  // namespace boresight
