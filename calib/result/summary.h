#pragma once

#include "calib/result/verdict.h"
#include "io/log/log.h"
#include "io/report/json.h"

namespace boresight {

/// The keys that every calibration's summary.json begins with.
[[nodiscard]] inline Json beginSummary(const LogIndex& index, const Findings& findings) {
  Json summary{{"verdict", kVerdictNames[verdictOf(findings)]},
               {"findings", toJson(findings)},
               {"log", index.name},
               {"simulated", index.simulated}};
  for (std::size_t i = 0; i < findings.size(); ++i)
    summary["findings"][i]["verdict"] = kVerdictNames[verdictOf(findings[i].severity)];
  return summary;
}

[[nodiscard]] inline Json withDeviation(const Json& value, const Json& deviation) {
  return {{"value", value}, {"deviation", deviation}};
}

}  // namespace boresight
