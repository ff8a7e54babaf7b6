#include "workbench/project/outcomes.h"

#include <fmt/format.h>

#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "io/sim/simulated_log.h"
#include "workbench/doctor/doctor.h"

namespace boresight {
namespace {

void countSeverity(Severity severity, FindingCounts& counts) {
  if (severity == Severity::kError) ++counts.errors;
  if (severity == Severity::kWarning) ++counts.warnings;
}

std::string describePart(const Selection& selection) {
  std::vector<std::string> parts = selection.cameras;
  if (selection.from_s) parts.push_back(fmt::format("from {:g} s", *selection.from_s));
  if (selection.to_s) parts.push_back(fmt::format("to {:g} s", *selection.to_s));
  return joinNames(parts);
}

}  // namespace

FlightOutcome outcomeOf(const Project& project, const Analysis& flight, const LogIndex& index,
                        const Selection& selection) {
  FlightOutcome outcome;
  outcome.when = wallTimeNow();
  outcome.setup = project.setupDigest();
  outcome.rig_version = project.rig.number;
  outcome.settings = formatChangedParams(project.params);
  outcome.part = describePart(selection);
  outcome.simulated = index.simulated;
  outcome.frames = static_cast<int>(flight.frameCount());
  outcome.poses = static_cast<int>(flight.estimate.size());
  outcome.reference = flight.reference.kind;
  if (flight.score && std::isfinite(flight.score->error_m)) outcome.error_m = flight.score->error_m;
  for (const Event& event : flight.events.all())
    countSeverity(adviceFor(event.kind).severity, outcome.events);
  for (const Finding& notice : flight.notices) countSeverity(notice.severity, outcome.events);
  return outcome;
}

DoctorOutcome outcomeOf(const Project& project, const Examination& examined,
                        const Selection& selection) {
  const bool whole_log = selection.cameras.empty() && !selection.from_s && !selection.to_s;
  DoctorOutcome outcome{
      digestOf(formatRig(project.rig.rig)), {}, whole_log && leftNothingUnchecked(examined.checks)};
  Findings findings = examined.findings;
  sortWorstFirst(findings);
  for (const Finding& finding : findings) {
    countSeverity(finding.severity, outcome.findings);
    if (finding.severity != Severity::kNote) outcome.faults.push_back(finding.text());
  }
  return outcome;
}

bool isExaminedUnasked(const LogIndex& index) {
  return !index.name.starts_with(kSimulatedPrefix) && index.find(StreamKind::kImu) != nullptr &&
         !isForCalibrationOnly(index);
}

const FlightOutcome* currentOutcome(const Recording& recording, const std::string& setup_digest) {
  return recording.outcome && recording.outcome->setup == setup_digest ? &*recording.outcome
                                                                       : nullptr;
}

const DoctorOutcome* currentDoctorOutcome(const Project& project, const Recording& recording) {
  return recording.doctor && recording.doctor->rig == digestOf(formatRig(project.rig.rig))
             ? &*recording.doctor
             : nullptr;
}

std::string describeError(const FlightOutcome& outcome) {
  if (!outcome.error_m) return outcome.poses == 0 ? "no poses" : "not scored";
  const double metres = *outcome.error_m;
  return fmt::format("{} {:.3g} {}{}", errorName(outcome.reference),
                     metres < 1.0 ? 1e3 * metres : metres, metres < 1.0 ? "mm" : "m",
                     outcome.simulated ? " (simulated)" : "");
}

std::string describeCounts(const FindingCounts& counts) {
  std::vector<std::string> parts;
  for (const auto& [count, word] :
       {std::pair(counts.errors, "error"), {counts.warnings, "warning"}}) {
    if (count > 0) parts.push_back(fmt::format("{} {}{}", count, word, count == 1 ? "" : "s"));
  }
  return joinNames(parts);
}

}  // namespace boresight
