#include "estimator/conditioning/imu_watch.h"

#include <cmath>

namespace boresight {
namespace {

/// A little under the smallest ranges that sensors are set to: 125 deg/s and 2 g.
constexpr double kLeastGyroRange = 2.0;
constexpr double kLeastAccelRange = 1.9 * kGravity;
constexpr int kRepeatsWhenClipped = 4;

struct Trend {
  Vector3d mean = Vector3d::Zero();
  double scatter = 0.0;  ///< The root mean square distance from a straight line in time.
};

Trend trendOf(std::span<const ImuStep> steps, Vector3d ImuStep::* sensor) {
  const auto count = static_cast<double>(steps.size());
  Trend trend;
  for (const ImuStep& step : steps) trend.mean += step.*sensor / count;
  if (steps.size() < 4) return trend;
  Vector3d moment = Vector3d::Zero();
  double squares = 0.0;
  double place = -0.5 * (count - 1.0);
  for (const ImuStep& step : steps) {
    moment += place++ * step.*sensor;
    squares += (step.*sensor - trend.mean).squaredNorm();
  }
  squares -= 12.0 * moment.squaredNorm() / (count * (count * count - 1.0));
  trend.scatter = std::sqrt(std::max(squares, 0.0) / (count - 2.0));
  return trend;
}

}  // namespace

bool ImuWatch::Peak::repeats(double reading, double least_range) {
  const double size = std::abs(reading);
  // A count is lost between the two signs of a 16-bit reading.
  constexpr double kSameShare = 5e-5;
  if (size < least_range || size < (1.0 - kSameShare) * value) return false;
  if (size > (1.0 + kSameShare) * value) *this = {size, 0};
  times = std::min(times + 1, kRepeatsWhenClipped);
  return times == kRepeatsWhenClipped;
}

ImuStrain ImuWatch::update(std::span<const ImuSample> raw, std::span<const ImuStep> steps) {
  const Trend gyro = trendOf(steps, &ImuStep::gyro);
  ImuStrain strain{gyro.mean.norm(), gyro.scatter, trendOf(steps, &ImuStep::accel).scatter};
  for (const ImuSample& sample : raw) {
    for (int axis = 0; axis < 3; ++axis) {
      if (gyro_.at(axis).repeats(sample.gyro[axis], kLeastGyroRange))
        strain.gyro_clipped_at = gyro_.at(axis).value;
      if (accel_.at(axis).repeats(sample.accel[axis], kLeastAccelRange))
        strain.accel_clipped_at = accel_.at(axis).value;
    }
  }
  return strain;
}

}  // namespace boresight
