#include "workbench/doctor/doctor.h"

#include "core/rig/overlay.h"
#include "io/log/stream_choice.h"
#include "workbench/doctor/check_charts.h"
#include "workbench/doctor/checks.h"

namespace boresight {
namespace {

/// The checks that take a moment. Returns the rig before any time offset was mended, if the slow
/// checks can follow.
std::optional<Rig> checkQuickly(const std::shared_ptr<const Log>& log,
                                const std::optional<Rig>& rig, const Selection& selection,
                                const Executor& executor, const Progress& progress,
                                Examination& found) {
  const bool clocks_meet = checkStreams(*log, found);
  found.conclude({CheckName::kStreams, CheckResult::kPassed, {}, stampChart(*log)});
  checkImu(*log, found);
  checkMasks(found);
  const Chart sizes = imageSizeChart(log->index(), found.rig);
  const bool sizes_fit = checkResolutions(log->index(), found) && log->index().hasImages();
  found.conclude(
      {CheckName::kRig, sizes_fit ? CheckResult::kPassed : CheckResult::kNotChecked, {}, sizes});
  if (!sizes_fit) return std::nullopt;
  if (const std::optional<RigFault> fault = findFlightFault(found.rig))
    found.add({Severity::kError, "incomplete_rig",
               "The rig cannot be flown: " + fault->cause + ". " + fault->remedy + "."});
  if (rig && !rig->cameras.empty() && rig->body != BodyFrame::kImu &&
      found.rig.body == BodyFrame::kImu)
    found.add({Severity::kNote, "unchecked_placement",
               "The rig does not place its cameras against the IMU, so the log's own calibration "
               "stands in for that here. On board it will not."});
  checkLengthUnit(found);
  const Playback as_given(log, found.rig, selection);
  for (const Finding& notice : as_given.notices()) {
    if (std::ranges::count(log->index().notices, notice.kind, &Finding::kind) == 0)
      found.add(fromNotice(notice));
  }
  checkImages(as_given, executor, found);
  checkReadouts(as_given, found);
  checkStereo(as_given, partOf(progress, 0.0, 0.2), found);
  if (!clocks_meet) return std::nullopt;
  Rig before_offsets = found.rig;
  checkMotion(Playback(log, found.rig, selection), executor, partOf(progress, 0.2, 1.0), found);
  return before_offsets;
}

bool hasFinding(const Examination& found, std::initializer_list<const char*> kinds) {
  return std::ranges::any_of(found.findings, [&](const Finding& finding) {
    return std::ranges::count(kinds, finding.kind) > 0;
  });
}

/// Whether an error is left that would only make a later check fail too. The batch itself measures
/// what `measured` names.
bool hasUnmendedError(const Examination& found, std::initializer_list<const char*> measured) {
  return std::ranges::any_of(found.findings, [&](const Finding& finding) {
    return finding.severity == Severity::kError && !finding.fix &&
           std::ranges::count(measured, finding.kind) == 0;
  });
}

}  // namespace

Examination examine(const std::shared_ptr<const Log>& log, const std::optional<Rig>& rig,
                    const Selection& selection, const Executor& executor, const Progress& progress,
                    const std::function<void(const Examination&)>& after_quick_checks) {
  const std::shared_ptr<const Log> bound = bindStreams(log, rig);
  Examination found{layOver(bound->index().rig, rig.value_or(Rig{}))};
  found.checks = checksFor(found.rig);
  const std::optional<Rig> before_offsets =
      checkQuickly(bound, rig, selection, executor, partOf(progress, 0.0, 0.2), found);
  if (before_offsets && !hasUnmendedError(found, {"camera_rotation", "epipolar_error"})) {
    if (after_quick_checks) {
      Examination so_far = found;
      so_far.leaveUnchecked("Still to come.");
      settleChecks(so_far.findings, so_far.checks);
      after_quick_checks(so_far);
    }
    if (!hasUnmendedError(found, {}) &&
        !hasFinding(found, {"unrelated_motion", "unchecked_motion"}))
      checkFlight(bound, selection, executor, partOf(progress, 0.2, 0.35), found);
    checkByBatch(bound, selection, *before_offsets, executor, partOf(progress, 0.35, 1.0), found);
  }
  found.leaveUnchecked(bound->index().hasImages() ? "Resolve the findings above first."
                                                  : "The log has no images.");
  settleChecks(found.findings, found.checks);
  return found;
}

}  // namespace boresight
