#pragma once

#include <optional>

#include "app/commands/console.h"
#include "workbench/analysis/summary.h"
#include "workbench/metrics/reference.h"

namespace boresight {

struct RunResult {
  const Playback& playback;
  FlightSummary summary;
  Findings notices;
  std::optional<FlightScore> score = {};
  std::optional<FlightScore> output_score = {};
  std::shared_ptr<const LoopResult> loops = {};  ///< Null without loop closure.
  std::optional<FlightScore> corrected_score = {};
  std::optional<double> cpu_ms = {};                      ///< In all; known only on one thread.
  std::optional<std::filesystem::path> refined_rig = {};  ///< The file, if one was written.
};

/// summary.json
[[nodiscard]] Json toJson(const RunResult& result);
[[nodiscard]] std::string toText(const RunResult& result);

}  // namespace boresight
