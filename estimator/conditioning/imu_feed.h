#pragma once

#include "core/inertial/imu_buffer.h"
#include "core/inertial/imu_clock.h"
#include "core/inertial/prefilter.h"
#include "core/rig/rig.h"

namespace boresight {

/// An IMU's raw samples, on their way through its correction, the even clock and the prefilter.
class ImuFeed {
 public:
  /// This and `setParams` throw as designFilter does. Without an IMU in the rig nothing is
  /// filtered.
  ImuFeed(const std::optional<Imu>& imu, const Params::Prefilter& params);
  void setParams(const Params::Prefilter& params);

  /// Ignores, and returns false for, a sample that is not finite or not later than the last.
  bool add(const ImuSample& sample);
  /// Conditions the samples added since the last call, and returns them raw.
  std::vector<ImuSample> flush(std::vector<ImuSample> room = {});

  [[nodiscard]] const ImuBuffer& conditioned() const { return buffer_; }
  void forgetBefore(Nanoseconds time) { buffer_.forgetBefore(time); }
  [[nodiscard]] Nanoseconds lead() const { return filter_.lead() + (clock_ ? clock_->lead() : 0); }
  /// The longest time without a raw sample among those steps.
  [[nodiscard]] double longestGapS(std::span<const ImuStep> steps) const;

 private:
  std::optional<Imu> imu_;
  Params::Prefilter params_;
  std::optional<ImuClock> clock_;
  Prefilter filter_;
  std::vector<ImuSample> raw_;
  std::optional<Nanoseconds> newest_;
  ImuBuffer buffer_;
};

}  // namespace boresight
