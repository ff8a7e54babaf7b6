#include "estimator/replay/doctor/doctor.h"

#include "core/log/stream_choice.h"
#include "core/rig/overlay.h"
#include "estimator/replay/doctor/checks.h"

namespace boresight {

Examination examine(const std::shared_ptr<const Log>& unbound, const std::optional<Rig>& rig,
                    const Selection& selection, const Executor& executor,
                    const Progress& progress) {
  const std::shared_ptr<const Log> log = bindStreams(unbound, rig);
  Examination found{layOver(log->index().rig, rig.value_or(Rig{}))};
  const bool clocks_meet = checkStreams(*log, found);
  checkImu(*log, found);
  if (!checkResolutions(log->index(), found) || !log->index().hasImages()) return found;
  if (const std::optional<RigFault> fault = findFlightFault(found.rig))
    found.add({"incomplete_rig", Severity::kError,
               "The rig cannot be flown: " + fault->cause + ". " + fault->remedy + "."});

  const Playback as_given(log, found.rig, selection);
  for (const Notice& notice : as_given.notices()) {
    if (std::ranges::count(log->index().notices, notice.kind, &Notice::kind) == 0)
      found.add(diagnosisOf(notice));
  }
  checkStereo(as_given, partOf(progress, 0.0, 0.15), found);
  if (clocks_meet)
    checkMotion(Playback(log, found.rig, selection), executor, partOf(progress, 0.15, 1.0), found);
  return found;
}

}  // namespace boresight
