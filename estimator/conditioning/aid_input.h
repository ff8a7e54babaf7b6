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

/// Queues a sensor's readings until a frame reaches their time, and tracks the sensor's status.
template <typename Sample>
class AidQueue {
 public:
  void add(const Sample& sample) {
    constexpr std::size_t kMostWaiting = 4096;
    // The queue is kept sorted, so that one stamp far in the future does not block the rest.
    waiting_.insert(std::ranges::upper_bound(waiting_, sample.time, {}, &Sample::time), sample);
    if (waiting_.size() > kMostWaiting) waiting_.pop();
  }

  /// Calls `use` with each reading up to `time`, except stale ones. `use` returns the AidStatus of
  /// that reading.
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

/// The constant offset between a sensor's readings and the estimator's world frame.
class AidZero {
 public:
  /// If the offset is not `known`, it is learnt as the median over the first second.
  explicit AidZero(std::optional<double> known = {}) : zero_(known) {}

  [[nodiscard]] std::optional<double> value() const { return zero_; }
  /// `difference` is a reading minus its estimate. Returns false if it is further than `tolerance`
  /// from the offset. After ten seconds of rejections the sensor is assumed to have been reset, and
  /// the offset is learnt again.
  bool accepts(Nanoseconds time, double difference, double tolerance);

 private:
  std::optional<double> zero_;
  std::vector<double> first_;
  std::optional<Nanoseconds> since_;  ///< When the learning, or the rejections, began.
};

}  // namespace boresight
