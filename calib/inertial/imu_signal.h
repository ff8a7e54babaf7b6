#pragma once

#include <span>
#include <vector>

#include "calib/verdict.h"
#include "core/inertial/imu.h"

namespace boresight {

/// The IMU is not followed across a longer gap.
inline constexpr double kLongestImuGapS = 0.1;

/// Adds a finding if the sizes of the samples show wrong units or columns.
void judgeImuUnits(std::span<const ImuSample> samples, Findings& findings);

/// Drops and counts samples that are wildly large, or stamped hours from the rest.
void dropStraySamples(std::vector<ImuSample>& samples, Findings& findings);

/// Adds findings on the rate and the stamps. Stamps that come in bursts are evened out.
void judgeImuTiming(std::vector<ImuSample>& samples, Findings& findings);

/// The gyroscope's mean rate over any interval, in constant time.
class MeanRates {
 public:
  /// Needs two samples.
  explicit MeanRates(std::span<const ImuSample> samples);

  [[nodiscard]] Nanoseconds first() const { return first_; }
  [[nodiscard]] Nanoseconds last() const { return last_; }
  /// Empty beyond the samples.
  [[nodiscard]] std::optional<Vector3d> between(Nanoseconds from, Nanoseconds to) const;

 private:
  [[nodiscard]] Vector3d integralAt(Nanoseconds time) const;

  Nanoseconds first_;
  Nanoseconds last_;
  Nanoseconds step_;
  std::vector<Vector3d> integrals_;
};

}  // namespace boresight
