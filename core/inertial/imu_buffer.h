#pragma once

#include <functional>
#include <vector>

#include "core/inertial/imu.h"

namespace boresight {

/// A stretch of time over which the IMU's signal is taken as constant.
struct ImuStep {
  double duration_s = 0.0;
  Vector3d gyro = Vector3d::Zero();
  Vector3d accel = Vector3d::Zero();
  /// The time between the samples that this step lies between; long in a dropout.
  double gap_s = 0.0;
  ImuDoubt doubt = {};
};

/// The recent samples of an IMU, cut to any interval.
class ImuBuffer {
 public:
  /// Ignores, and returns false for, a sample that is not finite or not later than the last.
  bool add(const ImuSample& sample, const ImuDoubt& doubt = {});

  /// Steps that cover [from, to] exactly. The signal is linear between samples and held beyond the
  /// first and the last. Empty without samples.
  [[nodiscard]] std::vector<ImuStep> steps(Nanoseconds from, Nanoseconds to) const;
  /// The same steps, one at a time.
  void forEachStep(Nanoseconds from, Nanoseconds to,
                   const std::function<void(const ImuStep&)>& use) const;

  /// Whether a sample lies within `tolerance` of `time`.
  [[nodiscard]] bool reaches(Nanoseconds time, Nanoseconds tolerance) const;

  /// Whether nothing from `time` on has been dropped.
  [[nodiscard]] bool reachesBackTo(Nanoseconds time) const { return time >= kept_from_; }

  /// Drops the samples that no interval starting at `time` needs.
  void forgetBefore(Nanoseconds time);

 private:
  struct Entry : ImuSample {
    ImuDoubt doubt = {};
  };

  std::vector<Entry> samples_;
  Nanoseconds kept_from_ = -kMaxTime;
};

}  // namespace boresight
