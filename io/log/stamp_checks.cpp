#include "io/log/stamp_checks.h"

#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {

void StampSteps::add(Nanoseconds time) {
  const double periods = last ? toSeconds(time - *last) * rate_hz : 1.0;
  ++count;
  hurried += periods < 0.3 ? 1 : 0;
  gaps += periods > longest_periods ? 1 : 0;
  if (periods > worst_periods)
    std::tie(worst_periods, worst_at) = std::pair(periods, last.value_or(time));
  last = time;
}

std::optional<Finding> StampSteps::bursts(const Stream& stream) const {
  const double share =
      static_cast<double>(hurried) / static_cast<double>(std::max<std::size_t>(count, 1));
  if (share <= 0.15) return std::nullopt;
  return inputWarning(
      "bursts", {},
      fmt::format("{} comes in bursts: {:.0f}% of its stamps follow the one before within a third "
                  "of its period of {:.1f} ms. They are probably times of arrival; have the driver "
                  "stamp each when it is measured{}",
                  stream.name, 100.0 * share, 1e3 / rate_hz,
                  stream.kind == StreamKind::kImu ? ", or switch prefilter.even_stamps on and have "
                                                    "the doctor find the time offset that is left"
                                                  : ""));
}

void forEachImuSample(const Log& log, const std::function<void(const ImuSample&)>& use) {
  const Stream* imu = log.index().find(StreamKind::kImu);
  if (imu == nullptr) return;
  const Nanoseconds piece = std::max(60 * kSecond, (imu->last - imu->first) / 1000);
  for (Nanoseconds from = imu->first; from <= imu->last; from += piece)
    std::ranges::for_each(log.readImu(from, from + piece), use);
}

ImuTiming measureImuTiming(const Log& log) {
  const Stream* imu = log.index().find(StreamKind::kImu);
  if (imu == nullptr) return {};
  const std::vector<ImuSample> samples = log.readImu(imu->first, imu->first + 5 * kSecond);
  // The rate is taken over runs of samples, since some drivers stamp them in bursts.
  constexpr std::size_t kRun = 40;
  std::vector<Nanoseconds> spans;
  for (std::size_t i = kRun; i < samples.size(); ++i)
    spans.push_back(samples[i].time - samples[i - kRun].time);
  StampSteps steps{spans.empty() ? imu->rateHz() : kRun / toSeconds(median(spans))};
  for (const ImuSample& sample : samples) steps.add(sample.time);
  return {steps.rate_hz, steps.bursts(*imu)};
}

std::optional<Finding> findClocksApart(const Stream& imu, const Stream& images) {
  if (imu.last >= images.first && imu.first <= images.last) return std::nullopt;
  return inputWarning(
      "clocks", {},
      fmt::format("{} starts {:.1f} s {} {}, and the two never run at the same time. "
                  "Stamp both by one clock, in one unit",
                  imu.name, std::abs(toSeconds(imu.first - images.first)),
                  imu.first > images.first ? "after" : "before", images.name));
}

std::optional<Finding> findClocksApart(const LogIndex& index, const Rig& rig) {
  const Stream* imu = index.find(StreamKind::kImu);
  if (imu == nullptr || index.cameras.empty()) return std::nullopt;
  Stream images = index.cameras.front().summary();
  const Nanoseconds offset = rig.cameras.empty() ? 0 : rig.cameras.front().time_offset;
  images.first += offset;
  images.last += offset;
  return findClocksApart(*imu, images);
}

}  // namespace boresight
