#pragma once

#include <optional>
#include <vector>

#include "core/rig/rig.h"
#include "core/rig/topics.h"

namespace boresight {

/// For each of `cameras`, the one of `others` that is the same: by topic, else by name, else (if
/// `in_order`) one with the very same lens, or the next that is free.
[[nodiscard]] std::vector<std::optional<std::size_t>> matchCameras(
    const std::vector<Camera>& cameras, const std::vector<Camera>& others, bool in_order = true);

/// Returns `top`, with what it leaves out taken from `base`: the IMU; all cameras if it has none; a
/// camera's lens, readout time and masks; the IMU's pose; and, if its format cannot say, which
/// cameras are thermal. A value that is taken keeps its provenance. A camera with several modes
/// takes the one that suits its match in `base`.
[[nodiscard]] Rig layOver(const Rig& base, const Rig& top);

/// `calibration`, with the masks and readout times that it lacks taken from the cameras of
/// `earlier` that have the same topic or name.
[[nodiscard]] Rig withMasksAndReadouts(Rig calibration, const Rig& earlier);

/// Gives a camera that was calibrated anew the masks and the readout time that it had before.
void keepMasksAndReadout(const Camera& before, Camera& camera);

/// As layOver, but the cameras that only `earlier` has stay in the rig.
[[nodiscard]] Rig addTo(const Rig& earlier, const Rig& later);

}  // namespace boresight
