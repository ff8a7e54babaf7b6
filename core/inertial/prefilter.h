#pragma once

#include <optional>

#include "core/inertial/filter_design.h"
#include "core/inertial/imu.h"

namespace boresight {

/// Runs a design over an IMU's samples.
///
/// The stamps pass through the same filter as the signal. That takes the delay out exactly for
/// slow motion, whatever the sensor's true rate, and from the first sample on.
class Prefilter {
 public:
  Prefilter(FilterDesign design, bool remove_delay)
      : design_(std::move(design)), remove_delay_(remove_delay) {}

  [[nodiscard]] const FilterDesign& design() const { return design_; }
  /// How far past a given time the input must reach for the output to reach it.
  [[nodiscard]] Nanoseconds lead() const;
  /// Samples come in the order of time. Empty for those that decimation drops.
  [[nodiscard]] std::optional<ImuSample> add(const ImuSample& sample);

 private:
  /// Gyroscope, accelerometer and time in seconds, each relative to its value at `start_`.
  using Channels = Eigen::Array<double, 7, 1>;

  void restart(const ImuSample& sample);

  FilterDesign design_;
  bool remove_delay_;
  std::optional<ImuSample> start_;
  Nanoseconds last_time_ = 0;
  std::optional<ImuSample> last_output_;
  std::size_t count_ = 0;
  std::vector<std::array<Channels, 2>> memory_;
  std::vector<Channels> recent_;
};

}  // namespace boresight
