#pragma once

#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "estimator/measurements.h"

namespace boresight {

enum class ImageMotion : std::uint8_t { kUnknown, kStill, kMoving };

/// Tells whether the images have stood still for half a second.
class StillnessDetector {
 public:
  static constexpr Nanoseconds kSpan = kSecond / 2;

  /// Takes each frame's observations and, since cameras may take turns, the `latest` of every
  /// camera.
  ImageMotion update(Nanoseconds time, std::span<const Observation> observations,
                     std::span<const Observation> latest, double max_flow_px);
  /// As found by the last update.
  [[nodiscard]] const ImageFlow& flow() const { return flow_; }

 private:
  struct Snapshot {
    Nanoseconds time;
    std::shared_ptr<const std::vector<Observation>> observations;
  };

  std::deque<Snapshot> snapshots_;
  ImageFlow flow_;
};

}  // namespace boresight
