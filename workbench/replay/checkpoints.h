#pragma once

#include <map>

#include "workbench/replay/runner.h"

namespace boresight {

/// Copies of a run to go on from: a fixed number spread over the log, and more about the playhead.
class Checkpoints {
 public:
  static constexpr std::size_t kNearStride = 2;

  explicit Checkpoints(std::size_t frames);

  /// Keeps a copy if one is wanted before the runner's next frame. One that is there gives way only
  /// if `replace`.
  void offer(const Runner& runner, std::size_t playhead, bool replace);

  /// The last whose next frame is no later. The log's first frame must have been offered.
  [[nodiscard]] const Runner& before(std::size_t frame) const {
    return std::prev(kept_.upper_bound(frame))->second;
  }

 private:
  std::size_t far_stride_;
  std::map<std::size_t, Runner> kept_;  ///< By the frame that each would do next.
};

}  // namespace boresight
