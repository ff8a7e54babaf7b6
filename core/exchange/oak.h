#pragma once

#include "core/base/notice.h"
#include "core/rig/rig.h"
#include "core/text/yaml.h"

namespace boresight {

/// The JSON of a Luxonis OAK's calibration. The stereo pair comes first.
[[nodiscard]] Rig readOak(const YamlValue& root, Notices& notices);

}  // namespace boresight
