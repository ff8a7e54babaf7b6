#pragma once

#include <string>

#include "core/rig/rig.h"
#include "core/text/yaml.h"

namespace boresight {

inline constexpr const char* kRigFormat = "boresight-rig";
inline constexpr int kRigVersion = 2;

/// Reads a rig.yaml. Throws an Error for an unknown key or an impossible value.
[[nodiscard]] Rig readRig(const YamlValue& root);

/// The text of a rig.yaml that reads back bit for bit. A rig without a readout time, a mask or any
/// provenance is written as version 1, which earlier programs read too.
[[nodiscard]] std::string formatRig(const Rig& rig);

}  // namespace boresight
