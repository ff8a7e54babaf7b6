#pragma once

#include "core/rig/rig.h"
#include "core/text/yaml.h"
#include "io/report/finding.h"

namespace boresight {

/// The JSON of a Luxonis OAK's calibration. The stereo pair comes first.
[[nodiscard]] Rig readOak(const YamlValue& root, Findings& notices);

}  // namespace boresight
