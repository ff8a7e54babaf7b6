#include "workbench/doctor/examination_output.h"

#include <fmt/core.h>

namespace boresight {

Json examinationJson(const Examination& examined) {
  Json document{{"findings", toJson(examined.findings)}, {"checks", Json::array()}};
  for (const Check& check : examined.checks)
    document["checks"].push_back({{"name", kCheckNames[check.name]},
                                  {"result", kCheckResultNames[check.result]},
                                  {"detail", check.detail}});
  return document;
}

std::string describeChecks(const Examination& examined) {
  const auto count = [&](CheckResult result) {
    return std::ranges::count(examined.checks, result, &Check::result);
  };
  return fmt::format("Of {} checks, {} passed, {} failed and {} could not be made.",
                     examined.checks.size(), count(CheckResult::kPassed),
                     count(CheckResult::kFailed), count(CheckResult::kNotChecked));
}

}  // namespace boresight
