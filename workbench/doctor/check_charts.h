#pragma once

#include "io/log/log.h"
#include "io/report/chart.h"
#include "workbench/batch/judged_values.h"

// The plots that show a check's evidence.
namespace boresight {

/// Each value's change, with its deviations and its limit. A check fails where the change is beyond
/// the limit and the deviations do not reach zero. `unit` is the title's, in the values' own.
[[nodiscard]] Chart changeChart(const std::string& title, double unit,
                                const std::vector<std::pair<std::string, JudgedValue>>& values);

/// Each share in percent, and the line of the limit.
[[nodiscard]] Chart shareChart(const std::string& title,
                               const std::vector<std::pair<std::string, double>>& shares,
                               double limit);

/// For each camera and the IMU, the longest time between two stamps in each part of the log.
[[nodiscard]] Chart stampChart(const Log& log);

/// Each camera's width and height, in the rig and in the log.
[[nodiscard]] Chart imageSizeChart(const LogIndex& index, const Rig& rig);

/// The length of the specific force in those stretches, beside gravity's.
[[nodiscard]] Chart forceChart(std::span<const std::vector<ImuSample>> stretches,
                               Nanoseconds origin);

}  // namespace boresight
