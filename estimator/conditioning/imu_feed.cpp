#include "estimator/conditioning/imu_feed.h"

#include "core/base/working_memory.h"

namespace boresight {
namespace {

Prefilter prefilterFor(const std::optional<Imu>& imu, const Params::Prefilter& params) {
  return {imu ? designFilter(params, imu->rate_hz) : FilterDesign{}, params.remove_delay};
}

std::optional<ImuClock> clockFor(const std::optional<Imu>& imu, const Params::Prefilter& params) {
  return imu && params.even_stamps ? std::optional<ImuClock>(imu->rate_hz) : std::nullopt;
}

}  // namespace

ImuFeed::ImuFeed(const std::optional<Imu>& imu, const Params::Prefilter& params)
    : imu_(imu),
      params_(params),
      clock_(clockFor(imu, params)),
      filter_(prefilterFor(imu, params)) {}

void ImuFeed::setParams(const Params::Prefilter& params) {
  if (params == params_) return;
  filter_ = prefilterFor(imu_, params);
  if (params.even_stamps != params_.even_stamps) clock_ = clockFor(imu_, params);
  params_ = params;
}

bool ImuFeed::add(const ImuSample& sample) {
  if (!sample.gyro.allFinite() || !sample.accel.allFinite() || (newest_ && sample.time <= *newest_))
    return false;
  newest_ = sample.time;
  raw_.push_back(sample);
  return true;
}

std::vector<ImuSample> ImuFeed::flush(std::vector<ImuSample> room) {
  for (ImuSample sample : raw_) {
    if (clock_) sample.time = clock_->even(sample.time);
    if (const auto filtered =
            filter_.add(imu_ && imu_->correction ? (*imu_->correction)(sample) : sample))
      buffer_.add(*filtered);
  }
  return std::exchange(raw_, emptied(room));
}

double ImuFeed::longestGapS(std::span<const ImuStep> steps) const {
  const FilterDesign& design = filter_.design();
  const double own_s = design.changesNothing() ? 0.0 : (design.decimation - 1) / design.rate_hz;
  double longest_s = 0.0;
  for (const ImuStep& step : steps) longest_s = std::max(longest_s, step.gap_s - own_s);
  return longest_s;
}

}  // namespace boresight
