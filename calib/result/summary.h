#pragma once

#include <nlohmann/json.hpp>

#include "calib/result/verdict.h"
#include "io/log/log.h"

// The parts that every calibration's summary.json has.
namespace boresight {

using SummaryJson = nlohmann::ordered_json;

[[nodiscard]] inline SummaryJson beginSummary(const LogIndex& index, const Findings& findings) {
  SummaryJson summary{{"verdict", kVerdictNames[verdictOf(findings)]},
                      {"findings", SummaryJson::array()},
                      {"log", index.name},
                      {"simulated", index.simulated}};
  for (const auto& [verdict, kind, message] : findings)
    summary["findings"].push_back(
        {{"verdict", kVerdictNames[verdict]}, {"kind", kind}, {"message", message}});
  return summary;
}

[[nodiscard]] inline SummaryJson listOf(const Eigen::VectorXd& vector) {
  return std::vector(vector.begin(), vector.end());
}

[[nodiscard]] inline SummaryJson withDeviation(const SummaryJson& value,
                                               const SummaryJson& deviation) {
  return {{"value", value}, {"deviation", deviation}};
}

[[nodiscard]] inline std::string formatSummary(const SummaryJson& summary) {
  return summary.dump(2, ' ', false, SummaryJson::error_handler_t::replace) + '\n';
}

}  // namespace boresight
