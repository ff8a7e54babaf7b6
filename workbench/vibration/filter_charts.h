#pragma once

#include "io/report/chart.h"
#include "workbench/vibration/imu_spectrum.h"

// Pictures of what a filter does to a log's IMU. Densities are in decibels below the sensor's
// highest, so that they share an axis with the filter's gain.

namespace boresight {

[[nodiscard]] Chart spectrumChart(const ImuSpectrum& spectrum, ImuSensor sensor,
                                  const FilterDesign& design);
/// Time counts from `origin`, and `shown` is marked.
[[nodiscard]] Chart spectrogramChart(const ImuSpectrum& spectrum, ImuSensor sensor,
                                     const FilterDesign& design, Nanoseconds origin,
                                     Nanoseconds shown);
[[nodiscard]] Chart aliasChart(const ImuSpectrum& spectrum, ImuSensor sensor,
                               const FilterDesign& design);
/// One axis for half a second from `shown`: raw, decimated without a filter, and filtered.
[[nodiscard]] Chart signalChart(const Log& log, ImuSensor sensor, int axis,
                                const FilterDesign& design, bool remove_delay, Nanoseconds origin,
                                Nanoseconds shown);

/// The 3 dB point, the delay, the rates and what aliases.
[[nodiscard]] Table filterFigures(const ImuSpectrum& spectrum, const FilterDesign& design);

}  // namespace boresight
