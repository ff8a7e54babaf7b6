#pragma once

#include <optional>
#include <vector>

#include "core/base/queue.h"
#include "core/image/frame.h"
#include "core/rig/rig.h"

namespace boresight {

/// Groups the cameras' images into frames, for a replay and on board alike. A frame depends only on
/// the stamps up to it, and not on the order in which the cameras deliver.
///
/// Times here are on the IMU's clock, by the rig's offsets.
class FrameAssembler {
 public:
  /// The times of a frame's earliest image and of its latest.
  struct Span {
    Nanoseconds first;
    Nanoseconds last;
  };

  explicit FrameAssembler(const std::vector<Camera>& cameras);

  /// Each camera's images must come in the order of time. Ignores, and returns false for, one whose
  /// frame has already been taken.
  bool add(std::size_t camera, StampedImage image);

  /// The span of the next frame if it were taken now; empty while no image waits.
  [[nodiscard]] std::optional<Span> next() const;
  /// Whether every camera has an image waiting and a known period, so that the next frame can no
  /// longer change.
  [[nodiscard]] bool isComplete() const;
  /// There must be a next frame.
  [[nodiscard]] Frame take();

 private:
  struct Waiting {
    StampedImage image;
    Nanoseconds time;
    /// The camera's usual period up to here. Its first image gets that of its second.
    std::optional<Nanoseconds> period;
  };
  struct Feed {
    Nanoseconds time_offset;
    Queue<Waiting> waiting = {};
    std::optional<Nanoseconds> newest = {};
    std::vector<Nanoseconds> periods = {};  ///< The last few.
    std::optional<Nanoseconds> first_period = {};
    std::optional<Nanoseconds> taken_period = {};  ///< The period at the last image taken.
  };

  std::vector<Feed> feeds_;
  std::optional<Nanoseconds> taken_;  ///< The first time of the last frame.
};

}  // namespace boresight
