#include "workbench/replay/checkpoints.h"

namespace boresight {
namespace {

constexpr std::size_t kFarCheckpoints = 192;
constexpr std::size_t kNearFrames = 24;

}  // namespace

Checkpoints::Checkpoints(std::size_t frames)
    : far_stride_(kNearStride *
                  std::max<std::size_t>(2, frames / (kNearStride * kFarCheckpoints) + 1)) {}

void Checkpoints::offer(const Runner& runner, std::size_t playhead, bool replace) {
  const auto wanted = [&](std::size_t frame) {
    return frame % far_stride_ == 0 ||
           (frame % kNearStride == 0 && frame + kNearFrames >= playhead &&
            frame <= playhead + kNearFrames);
  };
  const std::size_t frame = runner.nextFrame();
  if (!wanted(frame) || (!replace && kept_.contains(frame))) return;
  kept_.insert_or_assign(frame, runner.checkpoint());
  std::erase_if(kept_, [&](const auto& entry) { return !wanted(entry.first); });
}

}  // namespace boresight
