#pragma once

#include "io/report/json.h"
#include "workbench/metrics/metrics.h"

namespace boresight {

[[nodiscard]] Json toJson(const Metrics& metrics, Alignment alignment, double rpe_delta_m);
[[nodiscard]] std::string toText(const Metrics& metrics, Alignment alignment, double rpe_delta_m);

}  // namespace boresight
