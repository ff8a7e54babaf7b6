#pragma once

#include "core/base/working_memory.h"
#include "core/inertial/imu_buffer.h"
#include "core/inertial/imu_clock.h"
#include "core/inertial/imu_screen.h"
#include "core/inertial/prefilter.h"
#include "estimator/conditioning/vibration_meter.h"
#include "estimator/report.h"

namespace boresight {

/// An IMU's raw samples, on their way through the screen, the even clock, its correction and the
/// prefilter. Each comes out with the doubt that faults and vibration cast on it.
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
  /// The faults found since this was last called, and what strained the IMU over those steps.
  [[nodiscard]] ImuStrain takeStrain(std::span<const ImuStep> steps);

  [[nodiscard]] const ImuBuffer& conditioned() const { return buffer_; }
  /// The rig's, times the parameters' scales. The samples' doubt comes on top.
  [[nodiscard]] ImuNoise noise() const;
  void forgetBefore(Nanoseconds time) { buffer_.forgetBefore(time); }
  /// How far the input must have got for the filter and the clock to reach a given time.
  [[nodiscard]] Nanoseconds lead() const { return filter_.lead() + (clock_ ? clock_->lead() : 0); }
  /// How much longer a suspect sample takes.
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
  Queue<ScreenedSample> doubted_;  ///< Those whose time the filter's output has not yet reached.
  ImuBuffer buffer_;
};

}  // namespace boresight
