#pragma once

#include <memory>
#include <optional>

#include "workbench/events/events.h"
#include "workbench/map/loop_closer.h"

namespace boresight {

/// Loop closure beside a replay from its start. It does nothing unless the parameters ask for it.
class LoopRun {
 public:
  LoopRun(const Playback& playback, const Params& params, bool odometry = true);

  /// Takes the report's keyframe out of it, and adds an event for a loop.
  void take(FrameReport& report, EventLog& events);
  /// Calls LoopCloser::finish and times it. Returns true without loop closure.
  bool finish(const std::function<bool()>& stopped = {});

  /// Null without loop closure.
  [[nodiscard]] std::shared_ptr<const LoopResult> result(std::span<const StampedPose> live) const;

 private:
  const Playback* playback_;
  std::optional<LoopCloser> closer_;
  double search_ms_ = 0.0;
  double bundle_ms_ = 0.0;
};

}  // namespace boresight
