#pragma once

#include "core/base/queue.h"
#include "core/inertial/preintegration.h"
#include "estimator/report.h"

// What the range finder, the barometer and the heading have in common.

namespace boresight {

/// How the body moved up to a frame, as the IMU predicts it.
struct RecentMotion {
  Nanoseconds time = 0;
  NavState state;
  /// Otherwise only changes of attitude are known.
  bool started = false;
  const ImuBuffer* imu = nullptr;

  [[nodiscard]] Pose poseAt(Nanoseconds earlier) const {
    return {state.world_from_body.rotation * gyroRotation(*imu, time, earlier, state.bias.gyro),
            state.world_from_body.translation + toSeconds(earlier - time) * state.velocity};
  }
};

/// A sensor's readings until a frame reaches them, and how it has been doing.
template <typename Sample>
class AidQueue {
 public:
  void add(const Sample& sample) {
    constexpr std::size_t kMostWaiting = 4096;
    // Sorted, so that one stamp far ahead holds up nothing.
    waiting_.insert(std::ranges::upper_bound(waiting_, sample.time, {}, &Sample::time), sample);
    if (waiting_.size() > kMostWaiting) waiting_.pop();
  }

  /// Gives `use` each reading up to `time`; it returns what became of it.
  template <typename Use>
  [[nodiscard]] AidStatus drain(Nanoseconds time, bool enabled, const Use& use) {
    constexpr Nanoseconds kOldest = 3 * kSecond / 10;
    bool rejected = false;
    heard_ = heard_.value_or(time);
    for (; !waiting_.empty() && waiting_.front().time <= time; waiting_.pop()) {
      if (!enabled || waiting_.front().time < time - kOldest) continue;
      const AidStatus status = use(waiting_.front());
      rejected = rejected || status == AidStatus::kRejected;
      if (status != AidStatus::kSilent) heard_ = time;
    }
    if (!enabled) return AidStatus::kOff;
    if (rejected) return AidStatus::kRejected;
    return time - *heard_ > kAidSilence ? AidStatus::kSilent : AidStatus::kUsed;
  }

 private:
  Queue<Sample> waiting_;
  std::optional<Nanoseconds> heard_;
};

/// Where a sensor has its zero, against the estimator's world.
class AidZero {
 public:
  /// Without a value, it is the median of the first second.
  explicit AidZero(std::optional<double> known = {}) : zero_(known) {}

  [[nodiscard]] std::optional<double> value() const { return zero_; }
  /// Takes a reading less its estimate; false if that is further than `tolerance` from the zero.
  /// After ten seconds of nothing else the sensor was reset, and its zero is learnt anew.
  bool accepts(Nanoseconds time, double difference, double tolerance);

 private:
  std::optional<double> zero_;
  std::vector<double> first_;
  std::optional<Nanoseconds> since_;  ///< When the learning, or the rejections, began.
};

}  // namespace boresight
