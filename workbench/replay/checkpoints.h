#pragma once

#include <map>

#include "workbench/replay/runner.h"

namespace boresight {

/// Snapshots from which a run can resume: a bounded number spread over the log, and denser ones
/// around the playhead.
class Checkpoints {
 public:
  static constexpr std::size_t kNearStride = 2;

  explicit Checkpoints(std::size_t frames);

  /// Stores a snapshot if one is wanted at the runner's next frame, and then drops those no longer
  /// wanted. An existing one is overwritten only if `replace`.
  void offer(const Runner& runner, std::size_t playhead, bool replace);

  /// The latest checkpoint at or before `frame`. The log's first frame must have been offered.
  [[nodiscard]] const Runner& before(std::size_t frame) const {
    return std::prev(kept_.upper_bound(frame))->second;
  }

 private:
  std::size_t far_stride_;
  std::map<std::size_t, Runner> kept_;  ///< By the frame that each would do next.
};

}  // namespace boresight
