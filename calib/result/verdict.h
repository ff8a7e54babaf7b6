#pragma once

#include "io/report/finding.h"

namespace boresight {

/// What a calibration is worth. It follows from the worst of its findings.
enum class Verdict : std::uint8_t {
  kGood,    ///< It has at most notes.
  kWeak,    ///< It has a warning, but can be used.
  kFailed,  ///< It has an error, and no result is given out.
};
inline constexpr EnumNames<Verdict, 3> kVerdictNames{{"good", "weak", "failed"}};

[[nodiscard]] inline Verdict verdictOf(Severity worst) {
  if (worst == Severity::kNote) return Verdict::kGood;
  return worst == Severity::kWarning ? Verdict::kWeak : Verdict::kFailed;
}

[[nodiscard]] inline Verdict verdictOf(const Findings& findings) {
  return verdictOf(worstSeverity(findings));
}

/// Adds a finding only if it is a warning or an error.
inline void addUnlessNote(Findings& findings, Severity severity, const char* kind,
                          const std::string& message) {
  if (severity != Severity::kNote) findings.push_back({severity, kind, message});
}

/// The limits of a figure that should be small.
struct Limits {
  double good;    ///< Beyond this it is a warning.
  double usable;  ///< Beyond this it is an error.

  [[nodiscard]] Severity judge(double value) const {
    if (value <= good) return Severity::kNote;
    return value <= usable ? Severity::kWarning : Severity::kError;
  }
};

}  // namespace boresight
