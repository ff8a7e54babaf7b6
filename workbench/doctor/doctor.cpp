#include "workbench/doctor/doctor.h"

#include "core/rig/overlay.h"
#include "io/log/stream_choice.h"
#include "workbench/doctor/checks.h"

namespace boresight {

Examination examine(const std::shared_ptr<const Log>& log, const std::optional<Rig>& rig,
                    const Selection& selection, const Executor& executor,
                    const Progress& progress) {
  const std::shared_ptr<const Log> bound = bindStreams(log, rig);
  Examination found{layOver(bound->index().rig, rig.value_or(Rig{}))};
  const bool clocks_meet = checkStreams(*bound, found);
  checkImu(*bound, found);
  checkMasks(found);
  if (!checkResolutions(bound->index(), found) || !bound->index().hasImages()) return found;
  if (const std::optional<RigFault> fault = findFlightFault(found.rig))
    found.add({Severity::kError, "incomplete_rig",
               "The rig cannot be flown: " + fault->cause + ". " + fault->remedy + "."});

  if (rig && !rig->cameras.empty() && rig->body != BodyFrame::kImu &&
      found.rig.body == BodyFrame::kImu)
    found.add({Severity::kNote, "unchecked_placement",
               "The rig does not place its cameras against the IMU, so the log's own calibration "
               "stands in for that here. On board it will not."});
  const Playback as_given(bound, found.rig, selection);
  for (const Finding& notice : as_given.notices()) {
    if (std::ranges::count(bound->index().notices, notice.kind, &Finding::kind) == 0)
      found.add(fromNotice(notice));
  }
  checkReadouts(as_given, found);
  checkStereo(as_given, partOf(progress, 0.0, 0.15), found);
  if (!clocks_meet) return found;
  checkMotion(Playback(bound, found.rig, selection), executor, partOf(progress, 0.15, 0.65), found);
  // Skip the trial flight if an error has no fix or the motion check did not pass: it would only
  // fail for a reason that is already reported.
  const bool flyable = std::ranges::none_of(found.findings, [](const Finding& finding) {
    return (finding.severity == Severity::kError && !finding.fix) ||
           finding.kind == "unrelated_motion" || finding.kind == "unchecked_motion";
  });
  if (flyable) checkFlight(bound, selection, executor, partOf(progress, 0.65, 1.0), found);
  return found;
}

bool leftNothingUnchecked(const Findings& findings) {
  return std::ranges::none_of(findings, [](const Finding& note) {
    return note.kind.starts_with("unchecked") || note.kind == "no_images";
  });
}

}  // namespace boresight
