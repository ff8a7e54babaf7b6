#include "workbench/metrics/flight_reference.h"

#include "core/base/error.h"
#include "io/log/local_path.h"

namespace boresight {

Reference readReference(const Playback& playback, ReferenceKind wanted) {
  using enum ReferenceKind;
  if (wanted == kLoop || wanted == kNone) return {wanted};
  if (wanted == kBatch) throw std::logic_error("a batch reference is solved, and not read");
  if (wanted != kGps) {
    if (Trajectory truth = playback.readGroundTruth(); !truth.empty())
      return {.kind = kTruth,
              .path = std::move(truth),
              .marker = playback.log().index().find(StreamKind::kGroundTruth)->marker};
  }
  if (wanted != kTruth) {
    const Samples samples = playback.log().read(StreamKind::kGnss, playback.frameTime(0),
                                                playback.frameTime(playback.frameCount() - 1));
    if (Trajectory path = localPath(samples.fixes); path.size() > 1) return {kGps, std::move(path)};
  }
  if (wanted == kAuto) return {};
  throw Error({playback.log().index().name},
              wanted == kGps ? "there is no GPS fix while the cameras run"
                             : "there is no ground truth while the cameras run",
              "Add the log that has it, or choose another reference");
}

}  // namespace boresight
