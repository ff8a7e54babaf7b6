#pragma once

#include "core/rig/rig.h"
#include "core/text/yaml.h"
#include "io/report/finding.h"

// The NAME_imu_param.yaml of imu_utils.
namespace boresight {

[[nodiscard]] bool isImuUtils(const YamlValue& root);

/// A rig of the IMU's noise alone, which is the mean of its three axes.
[[nodiscard]] Rig readImuUtils(const YamlValue& root, Findings& notices);

}  // namespace boresight
