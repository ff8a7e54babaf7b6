#pragma once

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "io/log/playback.h"
#include "workbench/metrics/reference.h"

namespace boresight {

/// The batch trajectory of the whole log with all of the rig's cameras. No parameter changes it.
/// Throws an Error if there is none.
[[nodiscard]] Reference solveReference(const std::shared_ptr<const Log>& log,
                                       const std::optional<Rig>& rig, const Executor& executor,
                                       const Progress& progress);

/// A batch trajectory that was solved before. Its file does not tell its deviation. Throws an Error
/// if it is of another time than the playback's frames.
[[nodiscard]] Reference readBatchReference(const std::filesystem::path& file,
                                           const Playback& playback, Findings& notices);

/// Whether the log has neither ground truth nor GPS, but has what a batch solution needs.
[[nodiscard]] bool needsBatchReference(const LogIndex& index);

}  // namespace boresight
