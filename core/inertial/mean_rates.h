#pragma once

#include <span>
#include <vector>

#include "core/inertial/imu.h"

namespace boresight {

/// The gyroscope's mean rate over any interval, in constant time.
class MeanRates {
 public:
  /// Needs two samples.
  explicit MeanRates(std::span<const ImuSample> samples);

  [[nodiscard]] Nanoseconds first() const { return first_; }
  [[nodiscard]] Nanoseconds last() const { return last_; }
  /// The mean rate over [from, to]. Empty if that reaches beyond the samples.
  [[nodiscard]] std::optional<Vector3d> between(Nanoseconds from, Nanoseconds to) const;

 private:
  [[nodiscard]] Vector3d integralAt(Nanoseconds time) const;

  Nanoseconds first_;
  Nanoseconds last_;
  Nanoseconds step_;
  std::vector<Vector3d> integrals_;
};

}  // namespace boresight
