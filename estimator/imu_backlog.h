#pragma once

#include "core/base/queue.h"
#include "estimator/estimator.h"

namespace boresight {

/// Buffers IMU samples that have arrived but are not yet needed. The estimator gets only those that
/// its next frame needs, in a replay and on board alike, so that results do not depend on arrival
/// times.
class ImuBacklog {
 public:
  void push(const ImuSample& sample) { samples_.push(sample); }
  void dropBefore(Nanoseconds time) {
    while (!samples_.empty() && samples_.front().time < time) samples_.pop();
  }
  /// Gives the estimator the samples for a frame whose last image is at `latest`, on the IMU's
  /// clock.
  void feed(Estimator& estimator, Nanoseconds latest) {
    const Nanoseconds needed = latest + estimator.imuLead();
    for (; !samples_.empty() && fed_until_ < needed; samples_.pop()) {
      estimator.addImu(samples_.front());
      fed_until_ = samples_.front().time;
    }
  }

 private:
  Queue<ImuSample> samples_;
  Nanoseconds fed_until_ = -kMaxTime;
};

}  // namespace boresight
