#include "workbench/replay/loop_run.h"

#include "workbench/replay/runner.h"

namespace boresight {

LoopRun::LoopRun(const Playback& playback, const Params& params, bool odometry)
    : playback_(&playback) {
  if (params.loop.enabled && odometry) closer_.emplace(playback.rig(), params);
}

void LoopRun::take(FrameReport& report, EventLog& events) {
  const std::shared_ptr<const Keyframe> keyframe = std::move(report.map_keyframe);
  if (!closer_ || !keyframe) return;
  const double before_ms = threadCpuMs();
  if (const Loop* loop = closer_->add(*keyframe)) events.addLoop(*playback_, *loop);
  search_ms_ += threadCpuMs() - before_ms;
}

bool LoopRun::finish(const std::function<bool()>& stopped) {
  const double before_ms = threadCpuMs();
  const bool done = !closer_ || closer_->finish(stopped);
  bundle_ms_ = threadCpuMs() - before_ms;
  return done;
}

std::shared_ptr<const LoopResult> LoopRun::result(std::span<const StampedPose> live) const {
  if (!closer_) return nullptr;
  LoopResult result = closer_->result(live);
  result.search_ms = search_ms_;
  result.bundle_ms = bundle_ms_;
  return std::make_shared<const LoopResult>(std::move(result));
}

}  // namespace boresight
