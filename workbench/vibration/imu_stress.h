#pragma once

#include "io/log/log.h"
#include "io/report/chart.h"

namespace boresight {

/// What a spectrum's peaks do not show: clipping that the sensor has flagged, impacts, and
/// vibration at all frequencies.
struct ImuStress {
  Findings findings;
  Chart chart;  ///< The accelerometer's vibration and its peaks over time.
};

/// `to_m_s2` converts the accelerometer's readings. A log without an IMU has none of these.
[[nodiscard]] ImuStress measureStress(const Log& log, double to_m_s2 = 1.0);

}  // namespace boresight
