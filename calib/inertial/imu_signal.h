#pragma once

#include <span>
#include <vector>

#include "calib/result/verdict.h"
#include "core/inertial/mean_rates.h"
#include "core/rig/rig.h"
#include "io/log/log.h"

namespace boresight {

/// The IMU is not followed across a longer gap.
inline constexpr double kLongestImuGapS = 0.1;

/// A typical MEMS sensor's noise, with the topic and the rate of the log's IMU if it has one.
[[nodiscard]] Imu typicalImu(const LogIndex& index);

/// Adds a finding if the sizes of the samples show wrong units or columns.
void judgeImuUnits(std::span<const ImuSample> samples, Findings& findings);

/// Drops samples that are implausibly large or stamped hours from the rest, and reports how many.
void dropStraySamples(std::vector<ImuSample>& samples, Findings& findings);

/// Adds findings on the rate and the stamps. Stamps that come in bursts are evened out.
void judgeImuTiming(std::vector<ImuSample>& samples, Findings& findings);

}  // namespace boresight
