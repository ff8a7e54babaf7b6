#include "estimator/conditioning/imu_feed.h"

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Most vibration cancels when it is integrated, and these fractions of its density remain as
/// noise. They are empirical, from the residuals of a real multirotor. Most of the vibration that a
/// gyroscope measures is real rotation.
constexpr double kAccelVibrationShare = 0.3;
constexpr double kGyroVibrationShare = 0.12;
/// Noise density per unit of turn rate, in 1 / sqrt(Hz). It models a scale non-linearity of 0.04%
/// that lasts a quarter of a second.
constexpr double kGyroNoiseByRate = 2e-4;

Prefilter prefilterFor(const std::optional<Imu>& imu, const Params::Prefilter& params) {
  return {imu ? designFilter(params, imu->rate_hz) : FilterDesign{}, params.remove_delay};
}

std::optional<ImuClock> clockFor(const std::optional<Imu>& imu, const Params::Prefilter& params) {
  return imu && params.even_stamps ? std::optional<ImuClock>(imu->rate_hz) : std::nullopt;
}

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

ImuFeed::ImuFeed(const std::optional<Imu>& imu, const Params& params)
    : imu_(imu),
      params_(params.prefilter),
      scales_(params.imu),
      clock_(clockFor(imu, params.prefilter)),
      filter_(prefilterFor(imu, params.prefilter)) {}

void ImuFeed::setParams(const Params& params) {
  if (params.prefilter != params_) filter_ = prefilterFor(imu_, params.prefilter);
  if (params.prefilter.even_stamps != params_.even_stamps)
    clock_ = clockFor(imu_, params.prefilter);
  params_ = params.prefilter;
  scales_ = params.imu;
}

bool ImuFeed::add(const ImuSample& sample) {
  if (!sample.gyro.allFinite() || !sample.accel.allFinite() || (newest_ && sample.time <= *newest_))
    return false;
  newest_ = sample.time;
  raw_.push_back(sample);
  return true;
}

ImuNoise ImuFeed::noise() const {
  const ImuNoise stated = imu_ ? imu_->noise : ImuNoise{};
  return {stated.gyro * scales_.gyro_noise_scale, stated.accel * scales_.accel_noise_scale,
          stated.gyro_walk * scales_.gyro_walk_scale, stated.accel_walk * scales_.accel_walk_scale};
}

Vector2d ImuFeed::addedVariances() const {
  if (!scales_.adapt_noise) return Vector2d::Zero();
  const ImuNoise least = noise();
  return Vector2d(square(kGyroVibrationShare * vibration_.gyroDensity()) +
                      square(kGyroNoiseByRate * vibration_.rate()) - square(least.gyro),
                  square(kAccelVibrationShare * vibration_.accelDensity()) - square(least.accel))
      .cwiseMax(0.0);
}

void ImuFeed::condition(ScreenedSample screened) {
  ImuSample& sample = screened.sample;
  if (clock_) sample.time = clock_->even(sample.time);
  if (screened.doubt.any()) doubted_.push(screened);
  const std::optional<ImuSample> filtered =
      filter_.add(imu_ && imu_->correction ? (*imu_->correction)(sample) : sample);
  if (!filtered) return;

  ImuDoubt doubt;
  while (!doubted_.empty() && doubted_.front().sample.time <= filtered->time)
    doubt = doubt.orMore(doubted_.pop().doubt);
  if (!doubt.any()) vibration_.add(*filtered);
  const Vector2d added = addedVariances();
  doubt.gyro.array() += added[0];
  doubt.accel.array() += added[1];
  buffer_.add(*filtered, doubt);
}

std::span<const ImuSample> ImuFeed::flush() {
  for (const ImuSample& sample : raw_) {
    screen_.add(sample);
    while (const std::optional<ScreenedSample> screened = screen_.next(scales_.screen))
      condition(*screened);
  }
  std::swap(raw_, *flushed_);
  raw_.clear();
  return *flushed_;
}

ImuStrain ImuFeed::takeStrain(std::span<const ImuStep> steps) {
  const Trend gyro = trendOf(steps, &ImuStep::gyro);
  const ImuFaults faults = screen_.takeFaults();
  const auto factor = [](double added, double least) {
    return least > 0.0 ? std::sqrt(1.0 + added / square(least)) : 1.0;
  };
  return {.turn_rad_s = gyro.mean.norm(),
          .gyro_vibration_rad_s = gyro.scatter,
          .accel_vibration_m_s2 = trendOf(steps, &ImuStep::accel).scatter,
          .gyro_clipped_at = faults.gyro.clipped_at,
          .accel_clipped_at = faults.accel.clipped_at,
          .gyro_spike_rad_s = faults.gyro.spike,
          .accel_spike_m_s2 = faults.accel.spike,
          .gyro_frozen = faults.gyro.frozen,
          .accel_frozen = faults.accel.frozen,
          .gyro_noise_factor = factor(addedVariances()[0], noise().gyro),
          .accel_noise_factor = factor(addedVariances()[1], noise().accel)};
}

Nanoseconds ImuFeed::screenLead() const {
  return imu_ && imu_->rate_hz > 0.0 ? fromSeconds(ImuScreen::kLookAhead / imu_->rate_hz) : 0;
}

double ImuFeed::longestGapS(std::span<const ImuStep> steps) const {
  const FilterDesign& design = filter_.design();
  const double own_s = design.changesNothing() ? 0.0 : (design.decimation - 1) / design.rate_hz;
  double longest_s = 0.0;
  for (const ImuStep& step : steps) longest_s = std::max(longest_s, step.gap_s - own_s);
  return longest_s;
}

}  // namespace boresight
