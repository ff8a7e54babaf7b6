#include "calib/noise/noise_calibration.h"

#include <fmt/core.h>

#include "calib/inertial/imu_signal.h"
#include "core/base/statistics.h"
#include "core/rig/rig_fields.h"

namespace boresight {
namespace {

using Signal = Eigen::Array<double, Eigen::Dynamic, 6>;

constexpr double kShortestS = 20.0;
constexpr double kAmpleS = 1800.0;

struct Recording {
  Signal signal;  ///< Averaged in groups of samples, to keep it within two million rows.
  double period_s = 0.0;
  double rate_hz = 0.0;
  double lost_s = 0.0;  ///< The total length of the gaps.
};

Recording readRecording(const Log& log, Nanoseconds from, Nanoseconds to, Findings& findings,
                        const Progress& progress) {
  const std::size_t total = log.index().find(StreamKind::kImu)->count;
  const std::size_t group = 1 + total / 2'000'000;
  const auto pieces = static_cast<Nanoseconds>(1 + total / 500'000);
  Recording recording{Signal::Zero(static_cast<Eigen::Index>(total / group + 1), 6)};
  std::size_t count = 0;
  std::optional<Nanoseconds> last;
  double covered_s = 0.0;
  double steps = 0.0;
  for (Nanoseconds piece = 0; piece < pieces; ++piece) {
    progress("Reading", static_cast<double>(piece) / static_cast<double>(pieces));
    const Nanoseconds length = (to - from) / pieces + 1;
    const std::vector<ImuSample> samples =
        log.readImu(from + piece * length, std::min(from + (piece + 1) * length, to));
    if (count == 0 && !samples.empty()) judgeImuUnits(samples, findings);
    for (const ImuSample& sample : samples) {
      auto row = recording.signal.row(static_cast<Eigen::Index>(count++ / group));
      row.head<3>() += sample.gyro.array() / static_cast<double>(group);
      row.tail<3>() += sample.accel.array() / static_cast<double>(group);
      const double step_s = toSeconds(sample.time - last.value_or(sample.time));
      const bool gap = step_s > 0.5;
      (gap ? recording.lost_s : covered_s) += step_s;
      steps += last && !gap ? 1.0 : 0.0;
      last = sample.time;
    }
  }
  recording.signal.conservativeResize(static_cast<Eigen::Index>(count / group), 6);
  recording.rate_hz = covered_s > 0.0 ? steps / covered_s : 1.0;
  recording.period_s = static_cast<double>(group) / recording.rate_hz;
  return recording;
}

struct Stillness {
  std::vector<bool> moved;  ///< For each block.
  bool restless = false;    ///< The rig moves throughout.
};

/// A block has moved if its mean jumps from the one before, or its samples scatter more, far beyond
/// what is usual. Slow drift is neither.
Stillness findMotion(const Signal& signal, Eigen::Index block) {
  const Eigen::Index blocks = signal.rows() / block;
  Stillness result{std::vector<bool>(blocks)};
  for (int axis = 0; axis < 6; ++axis) {
    const double least = axis < 3 ? 1e-3 : 1e-2;  // The least that matters, in rad/s or m/s^2.
    const auto by_block = signal.col(axis).head(blocks * block).reshaped(block, blocks);
    const Eigen::ArrayXd means = by_block.colwise().mean();
    const Eigen::ArrayXd scatter =
        (by_block.rowwise() - means.transpose()).square().colwise().mean().sqrt();
    const Eigen::ArrayXd jumps = (means.tail(blocks - 1) - means.head(blocks - 1)).abs();
    const auto usual = [](const Eigen::ArrayXd& values, double share) {
      return quantile(std::vector(values.begin(), values.end()), share);
    };
    // Go by the lower quartile, since only a quarter of the blocks may be at rest. For the
    // magnitude of a normal variable it lies at 0.32 deviations.
    const double jump_limit = 8.0 * usual(jumps, 0.25) / 0.32 + least;
    const double scatter_limit = 3.0 * usual(scatter, 0.25) + least;
    for (Eigen::Index i = 0; i < blocks; ++i) {
      if (scatter[i] > scatter_limit || (i > 0 && jumps[i - 1] > jump_limit))
        result.moved[i] = true;
    }
    // Noise averages out over a block, but motion does not.
    result.restless =
        result.restless || usual(jumps, 0.25) > 0.25 * usual(scatter, 0.25) + 2.0 * least;
  }
  return result;
}

/// The first row and the number of rows of the longest stretch at rest.
std::pair<Eigen::Index, Eigen::Index> findRest(const Recording& recording, double start_s,
                                               Findings& findings) {
  const auto block = std::max<Eigen::Index>(std::llround(1.0 / recording.period_s), 25);
  if (recording.signal.rows() < 4 * block) return {0, recording.signal.rows()};
  const auto [moved, restless] = findMotion(recording.signal, block);
  if (restless) {
    findings.push_back({Severity::kError, "moved",
                        "The rig moves throughout. Record it lying still on something solid, with "
                        "the motors off."});
    return {0, 0};
  }
  const auto first_move = std::ranges::find(moved, true);
  if (first_move == moved.end()) return {0, recording.signal.rows()};
  Eigen::Index first = 0;
  Eigen::Index count = 0;
  for (Eigen::Index i = 0, run = 0; i < std::ssize(moved); ++i) {
    run = moved[i] ? 0 : run + 1;
    if (run > count) std::tie(first, count) = std::pair(i + 1 - run, run);
  }
  // Drop a block at each end, since a motion begins and ends below the threshold.
  first += 1;
  count = std::max<Eigen::Index>(count - 2, 0);
  const auto time_s = [&](Eigen::Index blocks) {
    return start_s + static_cast<double>(blocks * block) * recording.period_s;
  };
  // A brief disturbance is only a note: whoever starts a recording has to walk away from it.
  findings.push_back(
      {100 * count > 98 * std::ssize(moved) ? Severity::kNote : Severity::kWarning, "moved",
       fmt::format("The rig moved, first at {:.0f} s. Only its longest rest is used, from {:.0f} "
                   "to {:.0f} s.",
                   time_s(first_move - moved.begin()), time_s(first), time_s(first + count))});
  return {first * block, count * block};
}

void judgeNoise(NoiseCalibration& result) {
  Findings& findings = result.findings;
  if (result.length_s < kAmpleS) {
    findings.push_back(
        {Severity::kWarning, "short_log",
         fmt::format("{:.1f} minutes at rest give the noise densities, but are too short for the "
                     "bias instability and the random walks. Record an hour or more.",
                     result.length_s / 60.0)});
  }
  if (std::ranges::any_of(
          result.axes, [](const AxisNoise& axis) { return axis.curve.front().deviation < 1e-9; })) {
    findings.push_back({Severity::kError, "no_noise",
                        "An axis never changes, so it is dead, filtered or rounded. Record the raw "
                        "samples with all their digits."});
  }
  if (std::ranges::any_of(result.axes,
                          [](const AxisNoise& axis) { return axis.fit.misfit > 1.5; })) {
    findings.push_back(
        {Severity::kWarning, "vibration",
         "The curves have a shape that no sensor's noise has, as from sway or vibration, so the "
         "values are too high. Record on something solid, away from fans and motors."});
  }
  if (const Severity severity = Limits{1.2e-3, 3e-3}.judge(result.noise.gyro);
      severity != Severity::kNote) {
    findings.push_back(
        {severity, "gyro_units",
         fmt::format(
             "The gyroscope's noise of {:.2g} rad/s/sqrt(Hz) is beyond a usable sensor's, so it "
             "may be in deg/s. Head its columns with [deg/s], or convert them to rad/s.",
             result.noise.gyro)});
  }
  if (result.length_s >= kAmpleS && std::ranges::any_of(result.axes, [](const AxisNoise& axis) {
        return axis.fit.walk_is_bound;
      })) {
    findings.push_back({Severity::kNote, "walk_bound",
                        "On some axes the curve does not rise yet; their random walk is an upper "
                        "bound. A longer recording would tighten it."});
  }
}

}  // namespace

NoiseCalibration calibrateNoise(const std::shared_ptr<const Log>& log, double from_s, double to_s,
                                const Progress& progress) {
  const Stream* stream = log->index().find(StreamKind::kImu);
  if (stream == nullptr)
    throw Error({log->index().name}, "the log has no IMU samples",
                "Name a log with an IMU, or a CSV file of its samples");
  const double whole_s = toSeconds(stream->last - stream->first);
  if (from_s > whole_s || from_s > to_s)
    throw Error({log->index().name}, "no sample lies between --from and --to",
                fmt::format("Choose within 0 to {:.1f} s", whole_s));
  NoiseCalibration result{log};
  Findings& findings = result.findings;
  const Recording recording =
      readRecording(*log, stream->first + fromSeconds(from_s),
                    stream->first + fromSeconds(std::clamp(to_s, from_s, whole_s)) + 1, findings,
                    partOf(progress, 0.0, 0.7));
  result.rate_hz = recording.rate_hz;
  if (recording.lost_s > 0.0) {
    findings.push_back(
        {recording.lost_s > 0.02 * whole_s ? Severity::kWarning : Severity::kNote, "imu_gaps",
         fmt::format("{:.0f} s are missing in gaps, which were closed up.", recording.lost_s)});
  }
  const auto [first, count] = findRest(recording, from_s, findings);
  result.length_s = static_cast<double>(count) * recording.period_s;
  if ((result.length_s < kShortestS || count < 100) && result.verdict() != Verdict::kFailed) {
    findings.push_back(
        {Severity::kError, "short_log",
         fmt::format(
             "The log is too short: {:.3g} s of it are at rest, at {:.4g} Hz. Record an hour or "
             "more; if that rate is wrong, head the times with their unit, such as [ms].",
             result.length_s, result.rate_hz)});
  }
  for (int axis = 0; axis < 6 && result.verdict() != Verdict::kFailed; ++axis) {
    partOf(progress, 0.7, 1.0)("Averaging", axis / 6.0);
    AxisNoise& one = result.axes.emplace_back();
    one.curve = allanDeviation({&recording.signal(first, axis), static_cast<std::size_t>(count)},
                               recording.period_s);
    one.fit = fitAllan(one.curve, result.length_s);
    double& density = axis < 3 ? result.noise.gyro : result.noise.accel;
    double& walk = axis < 3 ? result.noise.gyro_walk : result.noise.accel_walk;
    density = std::clamp(std::max(density, one.fit.density), kLeastNoise, kMostNoise);
    walk = std::clamp(std::max(walk, one.fit.walk), kLeastNoise, kMostNoise);
  }
  if (!result.axes.empty()) judgeNoise(result);
  sortWorstFirst(findings);
  return result;
}

}  // namespace boresight
