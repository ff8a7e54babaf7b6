#include "io/log/imu_parts.h"

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// The mean of the linearly interpolated accelerometer between two times within its samples.
Vector3d meanAccel(std::span<const ImuSample> accel, Nanoseconds from, Nanoseconds to) {
  auto after = std::ranges::upper_bound(accel.first(accel.size() - 1), from, {}, &ImuSample::time);
  Vector3d sum = Vector3d::Zero();
  for (Nanoseconds start = from;; ++after) {
    const ImuSample& before = *(after - 1);
    const Nanoseconds end = std::min(to, after->time);
    const double share = 0.5 * (toSeconds(start - before.time) + toSeconds(end - before.time)) /
                         toSeconds(after->time - before.time);
    Vector3d middle = before.accel + share * (after->accel - before.accel);
    if (from == to) return middle;
    sum += toSeconds(end - start) * middle;
    if (end == to) return sum / toSeconds(to - from);
    start = end;
  }
}

Nanoseconds usualStepOf(std::span<const ImuSample> samples) {
  std::vector<Nanoseconds> stamps(samples.size());
  std::ranges::transform(samples, stamps.begin(), &ImuSample::time);
  return median(stepsBetween<Nanoseconds>(stamps));
}

}  // namespace

ImuPart partOfImu(std::span<const ImuSample> samples) {
  const auto measures = [&](Vector3d ImuSample::* sensor) {
    return std::ranges::any_of(
        samples, [&](const ImuSample& sample) { return !(sample.*sensor).isZero(0.0); });
  };
  if (measures(&ImuSample::gyro))
    return measures(&ImuSample::accel) ? ImuPart::kBoth : ImuPart::kGyroscope;
  return measures(&ImuSample::accel) ? ImuPart::kAccelerometer : ImuPart::kNeither;
}

GatheredStream joinImuParts(std::span<const ImuSample> gyro, std::span<const ImuSample> accel) {
  constexpr Nanoseconds kStepsInAGap = 5;
  GatheredStream joined;
  if (gyro.size() < 2 || accel.size() < 2) return joined;
  const Nanoseconds accel_step = usualStepOf(accel);
  // A faster accelerometer is averaged over the gyroscope's step, or its vibration would alias.
  const Nanoseconds gyro_step = usualStepOf(gyro);
  const Nanoseconds half_span = gyro_step > accel_step + accel_step / 4 ? gyro_step / 2 : 0;
  for (const ImuSample& sample : gyro) {
    if (sample.time < accel.front().time || sample.time > accel.back().time) continue;
    const auto after = std::ranges::lower_bound(accel, sample.time, {}, &ImuSample::time);
    if (after->time > sample.time && (after->time - (after - 1)->time) / kStepsInAGap > accel_step)
      continue;
    joined.add(ImuSample{sample.time, sample.gyro,
                         meanAccel(accel, std::max(sample.time - half_span, accel.front().time),
                                   std::min(sample.time + half_span, accel.back().time))},
               sample.time);
  }
  return joined;
}

}  // namespace boresight
