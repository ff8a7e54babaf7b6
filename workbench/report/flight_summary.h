#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "io/report/json.h"
#include "workbench/analysis/analysis.h"
#include "workbench/doctor/examination.h"

namespace boresight {

// What `boresight run` writes and prints. `refined_rig` is the file of the refined rig, if one was
// written. `examined` is null if the doctor was not asked.

/// summary.json. Processor time is known only for a run on `one_thread`.
[[nodiscard]] Json flightJson(const Playback& playback, const Analysis& flight,
                              const Examination* examined,
                              const std::optional<std::filesystem::path>& refined_rig,
                              bool one_thread);
[[nodiscard]] std::string flightText(const Playback& playback, const Analysis& flight,
                                     const Examination* examined,
                                     const std::optional<std::filesystem::path>& refined_rig);

}  // namespace boresight
