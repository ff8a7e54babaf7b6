#pragma once

#include <string>

#include "core/base/notice.h"
#include "core/rig/rig.h"
#include "core/text/yaml.h"

namespace boresight {

/// Whether this is a Kalibr camera chain, or an IMU file in its input or its result form.
[[nodiscard]] bool isKalibr(const YamlValue& root);

/// A chain that contradicts itself is read by its IMU transforms, with a notice.
[[nodiscard]] Rig readKalibr(const YamlValue& root, Notices& notices);

/// camchain.yaml. Throws an Error for a camera that Kalibr has no model for.
[[nodiscard]] std::string formatKalibrCameras(const Rig& rig);
/// imu.yaml, in the form that Kalibr takes as input.
[[nodiscard]] std::string formatKalibrImu(const Imu& imu);

}  // namespace boresight
