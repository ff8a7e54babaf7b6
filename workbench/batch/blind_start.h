#pragma once

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "io/log/playback.h"

namespace boresight {

/// The playback's rig with a first guess of each camera's lens, rotation and time offset, from the
/// images and the gyroscope alone. The lenses are extended unified ones, and the cameras sit at the
/// IMU. Empty, with an error among the findings, if a camera does not show how it turns.
[[nodiscard]] std::optional<Rig> guessRig(const Playback& playback, const Executor& executor,
                                          const Progress& progress, Findings& findings);

}  // namespace boresight
