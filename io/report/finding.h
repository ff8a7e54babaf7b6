#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/base/names.h"

namespace boresight {

struct Rig;

enum class Severity : std::uint8_t {
  kNote,
  kWarning,  ///< The rig will fly, or the result can be used, but worse than it could.
  kError,    ///< Do not fly like this, or there is no result to use.
};
inline constexpr EnumNames<Severity, 3> kSeverityNames{{"note", "warning", "error"}};

/// A change to the rig that mends a fault.
struct RigFix {
  std::string label;  ///< What it does, short enough for a button.
  std::function<void(Rig&)> apply;
};

/// Something that a user should know. Readers, calibrations, the doctor, the parameter search and
/// the exports all report through this type. What only a developer needs is a diagnostic instead.
struct Finding {
  Severity severity = Severity::kNote;
  std::string kind;     ///< A name for scripts, such as "time_offset". Releases keep it.
  std::string message;  ///< The evidence, then the remedy.
  std::optional<RigFix> fix = {};
  std::string camera = {};             ///< Empty unless it concerns just one camera.
  std::optional<double> value_s = {};  ///< For a time offset, what must be added to the rig's.
  Place place = {};                    ///< Where in the input it first occurred, if anywhere.
  std::size_t count = 1;               ///< How often it occurred there.

  /// The message, with the place before it and the count after it.
  [[nodiscard]] std::string text() const;
};
using Findings = std::vector<Finding>;

/// A warning of a fault in the input that was safely worked around. Lists of these are called
/// notices.
[[nodiscard]] Finding inputWarning(std::string kind, Place place, std::string message,
                                   std::size_t count = 1);
/// Says how an input was read, where that is no fault but the user might expect otherwise.
[[nodiscard]] Finding inputNote(std::string kind, Place place, std::string message);
/// Adds a finding, or counts it towards an earlier one of the same kind and source.
void addOrCount(Findings& findings, Finding finding);

/// Marks the findings from number `first` on as concerning that camera.
void attributeToCamera(Findings& findings, std::size_t first, const std::string& camera);

/// kNote if there are no findings.
[[nodiscard]] Severity worstSeverity(const Findings& findings);
void sortWorstFirst(Findings& findings);

/// For a terminal: "warning: text", and the fix on a second line. It has no final line end.
[[nodiscard]] std::string formatFinding(const Finding& finding);
/// Writes a finding to the diagnostics. `job` names what found it, as in "The doctor".
void logFinding(std::string_view job, const Finding& finding);

}  // namespace boresight
