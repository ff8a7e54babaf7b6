#include "calib/inertial/imu_signal.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "io/exchange/rig_templates.h"
#include "io/log/accel_unit.h"

namespace boresight {
namespace {

double usualSize(std::span<const ImuSample> samples, Vector3d ImuSample::* sensor,
                 double share = 0.5) {
  std::vector<double> sizes;
  for (std::size_t i = 0; i < samples.size(); i += 1 + samples.size() / 10'000)
    sizes.push_back((samples[i].*sensor).norm());
  return quantile(sizes, share);
}

/// The centred moving average over `reach` values on either side.
std::vector<double> movingMean(const std::vector<double>& values, std::size_t reach) {
  std::vector<double> sums{0.0};
  for (const double value : values) sums.push_back(sums.back() + value);
  std::vector<double> means(values.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    const std::size_t first = i - std::min(i, reach);
    const std::size_t end = std::min(i + reach + 1, values.size());
    means[i] = (sums[end] - sums[first]) / static_cast<double>(end - first);
  }
  return means;
}

/// Smooths the stamps, since the sensor itself samples at even intervals. Returns the largest
/// change, in seconds.
double evenOut(std::span<ImuSample> samples) {
  const Nanoseconds first = samples.front().time;
  const double period_s = toSeconds(samples.back().time - first) /
                          static_cast<double>(std::max<std::size_t>(samples.size() - 1, 1));
  std::vector<double> late_s(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i)
    late_s[i] = toSeconds(samples[i].time - first) - period_s * static_cast<double>(i);
  const auto reach = static_cast<std::size_t>(0.5 / std::max(period_s, 1e-6));
  const std::vector<double> smooth_s = movingMean(movingMean(late_s, reach), reach);
  double furthest_s = 0.0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i].time += fromSeconds(smooth_s[i] - late_s[i]);
    furthest_s = std::max(furthest_s, std::abs(smooth_s[i] - late_s[i]));
  }
  return furthest_s;
}

}  // namespace

Imu typicalImu(const LogIndex& index) {
  Imu imu = rigFromTemplate("stereo").imu.value();
  if (const Stream* stream = index.find(StreamKind::kImu)) {
    imu.topic = stream->name;
    if (stream->rateHz() >= 1.0) imu.rate_hz = std::min(std::round(stream->rateHz()), 1e5);
  }
  return imu;
}

void judgeImuUnits(std::span<const ImuSample> samples, Findings& findings) {
  std::optional<AccelUnitFault> fault = findAccelUnitFault(samples);
  if (!fault) return;
  // A gyroscope in deg/s may read 9.8 by chance, beside an accelerometer in g.
  if (std::abs(usualSize(samples, &ImuSample::gyro) / kGravity - 1.0) < 0.25 &&
      std::abs(usualSize(samples, &ImuSample::accel) - 1.0) > 0.05) {
    findings.push_back(
        {Severity::kError, "swapped_sensors",
         "The gyroscope's columns hold gravity: the accelerometer seems to come first. "
         "Head the columns ax, ay, az and gx, gy, gz, or put the gyroscope first."});
    return;
  }
  // A calibration reads the raw samples, so a correction in the rig would not help it.
  fault->finding.fix.reset();
  findings.push_back(fault->finding);
}

void dropStraySamples(std::vector<ImuSample>& samples, Findings& findings) {
  if (samples.empty()) return;
  const Nanoseconds middle = samples[samples.size() / 2].time;
  const Nanoseconds reach = samples[samples.size() * 3 / 4].time - samples[samples.size() / 4].time;
  const double most_rate = 20.0 * usualSize(samples, &ImuSample::gyro, 0.99) + 10.0;
  const double most_force = 20.0 * usualSize(samples, &ImuSample::accel, 0.99);
  const std::size_t count = std::erase_if(samples, [&](const ImuSample& sample) {
    return std::abs(sample.time - middle) / 10 > std::max(reach, 360 * kSecond) ||
           sample.gyro.norm() > most_rate || sample.accel.norm() > most_force;
  });
  if (count == 0) return;
  findings.push_back(
      {Severity::kNote, "imu_spikes",
       fmt::format(
           "Left out {} of the IMU's samples, as wildly large or stamped hours from the rest.",
           count)});
}

void judgeImuTiming(std::vector<ImuSample>& samples, Findings& findings) {
  constexpr Nanoseconds kDropout = kSecond / 4;
  std::vector<double> steps_s;
  double covered_s = 0.0;
  double fresh = 0.0;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const Nanoseconds step = samples[i].time - samples[i - 1].time;
    if (step > kDropout) continue;
    covered_s += steps_s.emplace_back(toSeconds(step));
    fresh += samples[i].gyro != samples[i - 1].gyro || samples[i].accel != samples[i - 1].accel
                 ? 1.0
                 : 0.0;
  }
  const auto count = static_cast<double>(steps_s.size());
  const double rate_hz = 2 * steps_s.size() > samples.size()
                             ? fresh / covered_s
                             : static_cast<double>(samples.size()) /
                                   toSeconds(samples.back().time - samples.front().time);
  if (const Severity severity = Limits{-90.0, -45.0}.judge(-rate_hz); severity != Severity::kNote) {
    findings.push_back(
        {severity, "slow_imu",
         fmt::format("The IMU gives {:.0f} new samples a second{}, too few to follow the motion "
                     "between images. Record it at 200 Hz or more.",
                     rate_hz, fresh < 0.7 * count ? ", and repeats them" : "")});
  }
  // A lost sample makes a long step, but only a burst makes short ones.
  const auto hurried = std::ranges::count_if(
      steps_s, [&](double step_s) { return step_s < 0.5 * covered_s / count; });
  if (static_cast<double>(hurried) <= 0.1 * count) {
    const std::size_t gaps = samples.size() - 1 - std::ranges::count_if(steps_s, [](double step_s) {
                               return step_s < kLongestImuGapS;
                             });
    if (gaps == 0 || rate_hz * kLongestImuGapS < 1.0) return;
    // With a gap in most seconds, too little of the motion can be followed.
    findings.push_back(
        {static_cast<double>(gaps) > 1.2 * covered_s ? Severity::kError : Severity::kNote,
         "imu_gaps",
         fmt::format("The IMU drops out {} time{} for over {} s; the images there are left out.",
                     gaps, gaps == 1 ? "" : "s", kLongestImuGapS)});
    return;
  }
  double furthest_s = 0.0;
  for (auto first = samples.begin(); first != samples.end();) {
    auto end = first + 1;
    while (end != samples.end() && end->time - (end - 1)->time <= kDropout) ++end;
    furthest_s = std::max(furthest_s, evenOut({std::exchange(first, end), end}));
  }
  findings.push_back(
      {Severity::kWarning, "imu_bursts",
       fmt::format("The IMU's stamps come in bursts, {:.1f} to {:.1f} ms apart. They were evened "
                   "out for this calibration, by up to {:.1f} ms, but in flight that takes "
                   "prefilter.even_stamps. "
                   "It is better to stamp the samples when they are taken, not when they arrive.",
                   1e3 * quantile(steps_s, 0.05), 1e3 * quantile(steps_s, 0.98),
                   1e3 * furthest_s)});
}

}  // namespace boresight
