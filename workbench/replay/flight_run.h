#pragma once

#include "core/base/progress.h"
#include "workbench/analysis/analysis.h"
#include "workbench/replay/loop_run.h"
#include "workbench/replay/runner.h"

namespace boresight {

/// A run of a log from its start, with its loop closure and its analysis. `boresight run` and the
/// window both get their final figures from one of these.
class FlightRun {
 public:
  /// `start` must be at the first frame, and must have been given `params`.
  FlightRun(Runner start, const Params& params);

  [[nodiscard]] const Runner& runner() const { return runner_; }
  /// Runs the next frame. The report's keyframe has gone to the loop closer.
  FrameReport step(const Resources& resources, const Executor& decoder);
  /// Adjusts the whole map after the last frame. False if `stopped` has cut that short.
  bool finishLoops(const std::function<bool()>& stopped = {}) { return loops_.finish(stopped); }

  /// The flight so far. `digests` has one entry for each frame of the log, or none. Plots are made
  /// from them, and those beyond this run's frames count as a preview.
  [[nodiscard]] Analysis analyse(const Reference& reference,
                                 std::span<const FrameDigest> digests = {}) const;

 private:
  Runner runner_;
  LoopRun loops_;
  Analysis gathered_;
};

/// A whole run with its plots, on the calling thread.
[[nodiscard]] Analysis analyseWholeFlight(std::shared_ptr<const Playback> playback,
                                          const Params& params, EstimatorMode mode,
                                          const Reference& reference, const Progress& progress);

/// Computes the overlaps from the whole rig, as an export does, even if the log lacks a camera.
[[nodiscard]] std::shared_ptr<const Playback> playbackAsExported(std::shared_ptr<const Log> log,
                                                                 Rig rig,
                                                                 const Selection& selection);

}  // namespace boresight
