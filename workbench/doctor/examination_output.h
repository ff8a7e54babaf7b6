#pragma once

#include "io/report/json.h"
#include "workbench/doctor/examination.h"

namespace boresight {

/// The keys `findings` and `checks`.
[[nodiscard]] Json examinationJson(const Examination& examined);

/// "Of 13 checks, 10 passed, 1 failed and 2 could not be made."
[[nodiscard]] std::string describeChecks(const Examination& examined);

}  // namespace boresight
