#pragma once

#include <optional>

#include "app/commands/console.h"
#include "core/metrics/metrics.h"
#include "estimator/replay/summary.h"

namespace boresight {

struct RunResult {
  const Playback& playback;
  FlightSummary summary;
  Notices notices;
  std::optional<Metrics> metrics;
  std::optional<Metrics> output_metrics;  ///< Where the log has ground truth.
};

/// summary.json
[[nodiscard]] Json toJson(const RunResult& result);
[[nodiscard]] std::string toText(const RunResult& result);

}  // namespace boresight
