#pragma once

#include <functional>

#include "core/rig/rig.h"
#include "io/report/finding.h"

namespace boresight {

/// What is known so far. Each check sees the rig with the fixes of those before it, so that one
/// fault neither hides another nor is reported twice.
struct Examination {
  Rig rig;
  Findings findings = {};
  bool stereo_fits = false;  ///< Two cameras have confirmed the pose between them.

  void add(Finding finding) {
    logFinding("The doctor", finding);
    if (finding.fix) finding.fix->apply(rig);
    findings.push_back(std::move(finding));
  }
};

}  // namespace boresight
