#pragma once

#include <string>

#include "core/rig/rig.h"
#include "core/text/yaml.h"

namespace boresight {

inline constexpr const char* kRigFormat = "boresight-rig";
inline constexpr int kRigVersion = 1;

/// Reads a rig.yaml. Throws an Error for an unknown key or an impossible value.
[[nodiscard]] Rig readRig(const YamlValue& root);

/// The text of a rig.yaml that reads back bit for bit.
[[nodiscard]] std::string formatRig(const Rig& rig);

}  // namespace boresight
