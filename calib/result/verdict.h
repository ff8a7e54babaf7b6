#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "core/base/names.h"

namespace boresight {

enum class Verdict : std::uint8_t {
  kGood,
  kWeak,    ///< Usable, with a doubt that the user must know of.
  kFailed,  ///< No result is given out.
};
inline constexpr EnumNames<Verdict, 3> kVerdictNames{{"good", "weak", "failed"}};

/// Something a user should know about a calibration, and what to do about it.
struct Finding {
  Verdict verdict;  ///< The best that the calibration can then be.
  std::string kind;
  std::string message;
};

using Findings = std::vector<Finding>;

[[nodiscard]] inline Verdict verdictOf(const Findings& findings) {
  return findings.empty() ? Verdict::kGood
                          : std::ranges::max(findings, {}, &Finding::verdict).verdict;
}

inline void sortWorstFirst(Findings& findings) {
  std::ranges::stable_sort(findings, std::greater(), &Finding::verdict);
}

/// Adds a finding, unless the verdict is good.
inline void doubt(Findings& findings, Verdict verdict, const char* kind,
                  const std::string& message) {
  if (verdict != Verdict::kGood) findings.push_back({verdict, kind, message});
}

/// Up to `good` a figure raises no finding; past `usable` the calibration fails.
struct Limits {
  double good;
  double usable;

  [[nodiscard]] Verdict judge(double value) const {
    if (value <= good) return Verdict::kGood;
    return value <= usable ? Verdict::kWeak : Verdict::kFailed;
  }
};

}  // namespace boresight
