#pragma once

#include <span>
#include <vector>

#include "core/base/queue.h"
#include "core/base/working_memory.h"
#include "estimator/measurement/measurements.h"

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
  struct PastFeature {
    TrackId id;
    std::size_t camera;
    Matrix23d pixel_by_bearing;
  };
  struct Snapshot {
    Nanoseconds time;
    std::vector<PastFeature> features;

    /// The kFlowQuantile of the features' motion since the snapshot, in pixels. NaN if too few
    /// features are in both.
    [[nodiscard]] double flowTo(std::span<const Observation> now) const;
  };

  Queue<Snapshot> snapshots_;
  WorkingMemory<std::vector<PastFeature>> spare_;
  ImageFlow flow_;
};

}  // namespace boresight
