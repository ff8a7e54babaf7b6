#pragma once

#include "core/base/queue.h"
#include "estimator/estimator.h"

namespace boresight {

/// IMU samples that have come but are not due yet. An estimator gets no more of them than its next
/// frame needs, in a replay and on board alike, so that a result does not depend on when data came.
class ImuBacklog {
 public:
  void push(const ImuSample& sample) { samples_.push(sample); }
  void dropBefore(Nanoseconds time) {
    while (!samples_.empty() && samples_.front().time < time) samples_.pop();
  }
  /// For a frame whose last image is at `latest`, on the IMU's clock.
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
