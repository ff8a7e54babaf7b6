#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/rig/refined_camera.h"
#include "io/log/playback.h"
#include "io/report/canvas.h"

// The results of online camera calibration, as both the command line and the window show them.
namespace boresight {

/// One for each camera of a playback; empty for a camera that has not been refined.
using Refinements = std::vector<std::optional<RefinedCamera>>;

[[nodiscard]] bool anyRefined(const Refinements& refinements);
[[nodiscard]] bool anyObserved(const Refinements& refinements);

/// The rig that the playback was made from, completed from the log, with those refined values in
/// it that the flight knows better than the rig. Cameras that were not played stay as they are.
[[nodiscard]] Rig refinedRig(const Playback& playback, const std::optional<Rig>& rig,
                             const Refinements& refinements);

/// The camera's own values, all marked as not observed. Deviations are the rig's, or else NaN.
[[nodiscard]] RefinedCamera unrefined(const Camera& camera);

enum class ValueVerdict : std::uint8_t { kNotObserved, kObserved, kMoved };
inline constexpr EnumNames<ValueVerdict, 3> kValueVerdictNames{
    {"not observed", "observed", "moved"}};

[[nodiscard]] ValueVerdict verdictOn(CameraValue value, const RefinedCamera& refined);

/// A row for each CameraValue: its name and unit, the value where that is one number, its change
/// from the rig's, its deviation, and the verdict. One that was not observed shows no figures but
/// its deviation.
[[nodiscard]] Table refinementTable(const Camera& camera, const RefinedCamera& refined);

/// The same in one sentence, such as "time offset 20.03 +- 0.05 ms; not observed: readout".
[[nodiscard]] std::string describeRefinement(const Camera& camera, const RefinedCamera& refined);

}  // namespace boresight
