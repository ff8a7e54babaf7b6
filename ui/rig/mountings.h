#pragma once

#include <QString>
#include <vector>

#include "core/geometry/rotation.h"

// The axis-aligned ways to mount a sensor, for a combo box. Any other must be written into the
// rig's file.

namespace boresight::ui {

struct Mounting {
  QString name;
  Quaterniond rotation;
};

/// body_from_range_finder, for a beam along each axis.
[[nodiscard]] std::vector<Mounting> beamMountings();
/// airframe_from_imu, by which axes point forward and down.
[[nodiscard]] std::vector<Mounting> imuMountings();

}  // namespace boresight::ui
