#pragma once

#include <functional>

#include "core/rig/rig.h"
#include "io/report/finding.h"
#include "workbench/doctor/check_list.h"

namespace boresight {

/// What is known so far. Each check sees the rig with the fixes of those before it, so that one
/// fault neither hides another nor is reported twice.
struct Examination {
  Rig rig;
  Findings findings = {};
  bool stereo_fits = false;   ///< Two cameras have confirmed the pose between them.
  bool batch_solved = false;  ///< The rig has been compared with a batch solution of the log.

  std::vector<Check> checks = {};

  /// Notes that a check was made, if it applies. A finding may still fail it.
  void conclude(Check check) {
    const auto listed = std::ranges::find(checks, check.name, &Check::name);
    if (listed != checks.end()) *listed = std::move(check);
  }
  /// Gives that reason to each check that has neither been made nor has one.
  void leaveUnchecked(const std::string& reason) {
    for (Check& check : checks) {
      if (check.result == CheckResult::kNotChecked && check.detail.empty()) check.detail = reason;
    }
  }
  void add(Finding finding) {
    logFinding("The doctor", finding);
    if (finding.fix) finding.fix->apply(rig);
    findings.push_back(std::move(finding));
  }
};

}  // namespace boresight
