#include "core/inertial/mean_rates.h"

#include <algorithm>

namespace boresight {

MeanRates::MeanRates(std::span<const ImuSample> samples)
    : first_(samples.front().time),
      last_(samples.back().time),
      step_(std::max(2 * kMillisecond, (last_ - first_) / 4'000'000)) {
  Vector3d sum = Vector3d::Zero();
  std::size_t next = 1;
  for (Nanoseconds time = first_; time <= last_ + step_; time += step_) {
    const auto area = [&](Nanoseconds until) {
      const ImuSample& a = samples[next - 1];
      const double span_s = toSeconds(until - a.time);
      const double share =
          0.5 * span_s / toSeconds(std::max<Nanoseconds>(samples[next].time - a.time, 1));
      return Vector3d(span_s * (a.gyro + share * (samples[next].gyro - a.gyro)));
    };
    for (; next + 1 < samples.size() && samples[next].time < time; ++next)
      sum += area(samples[next].time);
    integrals_.emplace_back(sum + area(time));
  }
}

Vector3d MeanRates::integralAt(Nanoseconds time) const {
  const auto cell = static_cast<std::size_t>((time - first_) / step_);
  const double share = static_cast<double>((time - first_) % step_) / static_cast<double>(step_);
  return integrals_[cell] + share * (integrals_[cell + 1] - integrals_[cell]);
}

std::optional<Vector3d> MeanRates::between(Nanoseconds from, Nanoseconds to) const {
  if (from < first_ || to > last_) return std::nullopt;
  return (integralAt(to) - integralAt(from)) / toSeconds(to - from);
}

}  // namespace boresight
