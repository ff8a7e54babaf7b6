#pragma once

#include <filesystem>
#include <functional>

#include "core/base/executor.h"
#include "io/board/target.h"
#include "io/log/log.h"

namespace boresight {

/// Writes the cameras, IMU, ground truth and calibration of `log` as `folder`/mav0, calling
/// `progress` with the share done. An earlier mav0 is replaced only if it was simulated. A target
/// is written as its target.yaml.
void writeEurocLog(const Log& log, const std::filesystem::path& folder, const Executor& executor,
                   const std::function<void(double)>& progress = {},
                   const std::optional<Target>& target = {});

}  // namespace boresight
