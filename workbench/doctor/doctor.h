#pragma once

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "io/log/playback.h"
#include "workbench/doctor/examination.h"

namespace boresight {

/// Checks a log and a rig against each other. `rig` is laid over the log's own. The findings are in
/// the order in which their fixes must be applied, and the result's rig has them all. Ground truth
/// is not looked at. If slow checks follow, `after_quick_checks` is first told what is known so
/// far.
[[nodiscard]] Examination examine(
    const std::shared_ptr<const Log>& log, const std::optional<Rig>& rig,
    const Selection& selection, const Executor& executor, const Progress& progress,
    const std::function<void(const Examination&)>& after_quick_checks = {});

}  // namespace boresight
