#pragma once

#include "core/base/working_memory.h"
#include "core/inertial/imu_buffer.h"
#include "core/inertial/imu_clock.h"
#include "core/inertial/imu_screen.h"
#include "core/inertial/prefilter.h"
#include "estimator/conditioning/vibration_meter.h"
#include "estimator/report.h"

namespace boresight {

/// Conditions raw IMU samples: fault screening, restamping at an even rate, the calibrated
/// correction, and the prefilter. Each output sample carries an ImuDoubt, the extra noise variance
/// due to faults and vibration.
class ImuFeed {
 public:
  /// This and `setParams` throw as designFilter does. Without an IMU in the rig nothing is
  /// filtered.
  ImuFeed(const std::optional<Imu>& imu, const Params& params);
  void setParams(const Params& params);

  /// Ignores, and returns false for, a sample that is not finite or not later than the last.
  bool add(const ImuSample& sample);
  /// Conditions the samples added since the last call, and returns them raw. They stay valid until
  /// the next call.
  std::span<const ImuSample> flush();
  /// Returns the faults found since the last call, and the turn rate and vibration over `steps`.
  [[nodiscard]] ImuStrain takeStrain(std::span<const ImuStep> steps);

  [[nodiscard]] const ImuBuffer& conditioned() const { return buffer_; }
  /// The rig's noise densities times the parameters' scales, without the samples' ImuDoubt.
  [[nodiscard]] ImuNoise noise() const;
  void forgetBefore(Nanoseconds time) { buffer_.forgetBefore(time); }
  /// How far past a given time the raw samples must reach for the conditioned ones to reach it.
  [[nodiscard]] Nanoseconds lead() const { return filter_.lead() + (clock_ ? clock_->lead() : 0); }
  /// The extra delay while the screen looks ahead to judge a suspect sample.
  [[nodiscard]] Nanoseconds screenLead() const;
  /// The longest time without a raw sample among those steps.
  [[nodiscard]] double longestGapS(std::span<const ImuStep> steps) const;

 private:
  void condition(ScreenedSample screened);
  /// What vibration adds to the variance densities of the gyroscope and the accelerometer.
  [[nodiscard]] Vector2d addedVariances() const;

  std::optional<Imu> imu_;
  Params::Prefilter params_;
  Params::ImuScales scales_;
  ImuScreen screen_;
  std::optional<ImuClock> clock_;
  Prefilter filter_;
  VibrationMeter vibration_;
  std::vector<ImuSample> raw_;
  WorkingMemory<std::vector<ImuSample>> flushed_;
  std::optional<Nanoseconds> newest_;
  /// Faulty samples whose time the filter's output has not yet reached.
  Queue<ScreenedSample> doubted_;
  ImuBuffer buffer_;
};

}  // namespace boresight
