#pragma once

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "io/log/playback.h"
#include "workbench/batch/batch.h"

namespace boresight {

/// The tracking decodes one frame ahead, so each log should cache this many images of each camera.
inline constexpr std::size_t kImagesToCache = 3;

enum class Revisits : std::uint8_t { kSought, kSkipped };

/// Runs the estimator over each flight, always with the same parameters, and gathers its keyframes,
/// its tracks, its aiding sensors and the places that it sees again. Its states and its refined
/// calibration are the batch's first values. The batch has no priors yet.
///
/// All playbacks have the same rig. The batch's IMU matrices come on top of the correction of
/// `stated`. Throws an Error if that cannot be flown.
[[nodiscard]] Batch trackFlights(std::span<const std::shared_ptr<const Playback>> playbacks,
                                 const Imu& stated, Revisits revisits, const Executor& executor,
                                 const Progress& progress);

}  // namespace boresight
