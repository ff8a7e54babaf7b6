#pragma once

#include "workbench/project/project.h"

// What a project's calibration results are worth now, and how they change its rig.
namespace boresight {

enum class ResultState : std::uint8_t {
  kUnusable,  ///< It failed, or recommends nothing.
  kReady,     ///< It can be applied.
  kApplied,
  kStale,  ///< An input has changed since it was made.
};
inline constexpr EnumNames<ResultState, 4> kResultStateNames{
    {"unusable", "ready", "applied", "stale"}};

struct ResultStatus {
  ResultState state = ResultState::kUnusable;
  std::string reason = {};  ///< Why it is stale, as in "the board has changed".
};

[[nodiscard]] ResultStatus statusOf(const Project& project, const CalibrationRecord& result);

/// The results of a step, the newest first.
[[nodiscard]] std::vector<std::shared_ptr<const CalibrationRecord>> resultsOf(
    const Project& project, CalibrationStep step);
/// The result of that step that the rig or the parameters have taken, or null. It may be stale.
[[nodiscard]] const CalibrationRecord* appliedResult(const Project& project, CalibrationStep step);
/// For each step, the newest result that gives anything, if it still waits to be applied.
[[nodiscard]] std::vector<std::shared_ptr<const CalibrationRecord>> waitingResults(
    const Project& project);

/// Adds the result, and gives its recordings their role and their board.
void addResult(Project& project, const std::shared_ptr<const CalibrationRecord>& result);
/// The rig keeps its values.
void forgetResult(Project& project, const std::string& id);
/// Changes only the values that the step has measured. Throws an Error unless the result is ready.
void applyResult(Project& project, const CalibrationRecord& result);

/// The result's files. Unless it is stale, its rig.yaml also has what has gone into the rig since.
[[nodiscard]] CalibrationFiles currentFilesOf(const Project& project,
                                              const CalibrationRecord& result);

}  // namespace boresight
