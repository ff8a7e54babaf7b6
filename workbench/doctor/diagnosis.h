#pragma once

#include <functional>

#include "core/rig/rig.h"
#include "io/report/severity.h"

namespace boresight {

/// One thing that the doctor found.
struct Diagnosis {
  std::string kind;
  Severity severity = Severity::kNote;
  std::string message;         ///< The evidence, then what to do.
  std::string fix_label = {};  ///< Empty if the rig cannot mend it.
  std::function<void(Rig&)> fix = {};
  std::string camera = {};             ///< Empty unless it concerns just one.
  std::optional<double> value_s = {};  ///< For a time offset, what the camera's lacks.
};

/// What is known so far. Each check sees the rig with the fixes of those before it, so that one
/// fault neither hides another nor is reported twice.
struct Examination {
  Rig rig;
  std::vector<Diagnosis> findings = {};
  bool stereo_fits = false;  ///< Two cameras have confirmed the pose between them.

  void add(Diagnosis finding) {
    if (finding.fix) finding.fix(rig);
    findings.push_back(std::move(finding));
  }
};

}  // namespace boresight
