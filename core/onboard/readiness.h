#pragma once

#include <optional>

#include "core/params/params.h"
#include "core/rig/rig.h"

namespace boresight {

/// The longest baseline between two linked cameras of one modality; zero if the rig has no stereo
/// pair.
[[nodiscard]] double stereoBaselineM(const Rig& rig);

/// False for stereo odometry alone: by choice, or since the rig does not place an IMU.
[[nodiscard]] bool fliesWithImu(const Rig& rig, const Params& params);

/// What the rig lacks for the back end that the parameters choose, if anything.
[[nodiscard]] std::optional<RigFault> findBackendFault(const Rig& rig, const Params& params);

}  // namespace boresight
