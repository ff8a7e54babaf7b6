#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/inertial/imu_screen.h"
#include "core/rig/rig_fields.h"
#include "io/log/accel_unit.h"
#include "workbench/doctor/check_charts.h"
#include "workbench/doctor/checks.h"
#include "workbench/events/event_kinds.h"
#include "workbench/vibration/imu_stress.h"

namespace boresight {
namespace {

/// Means of the corrected signal over tenths of a second, in stretches of two seconds from all over
/// the log.
std::vector<std::vector<ImuSample>> sampleMeans(const Log& log, const Stream& imu, const Rig& rig) {
  constexpr Nanoseconds kMeanSpan = kSecond / 10;
  constexpr Nanoseconds kStretch = 2 * kSecond;
  constexpr Nanoseconds kMostStretches = 40;
  const ImuCorrection correct = rig.imu.value_or(Imu{}).correction.value_or(ImuCorrection{});
  std::vector<std::vector<ImuSample>> stretches;
  for (Nanoseconds from = imu.first; from <= imu.last;
       from += std::max(kStretch, (imu.last - imu.first) / kMostStretches)) {
    const Samples samples = log.read(StreamKind::kImu, from, from + kStretch);
    std::vector<ImuSample>& means = stretches.emplace_back();
    for (Nanoseconds start = from; start < from + kStretch; start += kMeanSpan) {
      const std::vector<ImuSample> part = samples.between(start, start + kMeanSpan).imu;
      ImuSample mean{start};
      for (const ImuSample& sample : part) {
        mean.gyro += sample.gyro / static_cast<double>(part.size());
        mean.accel += sample.accel / static_cast<double>(part.size());
      }
      if (!part.empty()) means.push_back(correct(mean));
    }
  }
  return stretches;
}

/// Returns the factor that converts the accelerometer's readings to m/s^2.
double checkAccelUnit(const std::vector<std::vector<ImuSample>>& stretches, Examination& found) {
  std::vector<ImuSample> means;
  for (const std::vector<ImuSample>& stretch : stretches)
    std::ranges::copy(stretch, std::back_inserter(means));
  const std::optional<AccelUnitFault> fault = findAccelUnitFault(means);
  if (!fault) return 1.0;
  found.add(fault->finding);
  return fault->to_m_s2_factor;
}

/// The Allan deviation at 0.1 s of the quietest stretch, as a density. Motion only adds to it, so
/// it bounds the true one from above.
double quietestDensity(const std::vector<std::vector<ImuSample>>& stretches,
                       Vector3d ImuSample::* sensor) {
  double least = INFINITY;
  for (const std::vector<ImuSample>& means : stretches) {
    double squares = 0.0;
    for (std::size_t i = 1; i < means.size(); ++i)
      squares += (means[i].*sensor - means[i - 1].*sensor).squaredNorm();
    if (means.size() > 15 && squares > 0.0)
      least =
          std::min(least, std::sqrt(0.1 * squares / (6.0 * static_cast<double>(means.size() - 1))));
  }
  return least;
}

void checkNoise(const ImuNoise& stated, const ImuNoise& most, Examination& found) {
  // The plausible range: from a navigation-grade sensor to ten times the noise of the worst MEMS.
  constexpr ImuNoise kLeast{2e-7, 5e-6, 1e-9, 1e-8};
  constexpr ImuNoise kMost{2e-2, 0.3, 5e-3, 0.1};
  constexpr double kMostInflation = 8.0;
  for (const NoiseField& field : kNoiseFields) {
    const double value = stated.*field.member;
    const double bound = most.*field.member;
    if (value < kLeast.*field.member || value > kMost.*field.member) {
      found.add(
          {Severity::kWarning, "imu_noise",
           fmt::format("{} is {:.2g} {} in the rig; real sensors lie between {:g} and {:g}. Check "
                       "its unit, or measure it with 'calibrate noise'.",
                       field.label, value, field.unit, kLeast.*field.member, kMost.*field.member)});
    } else if (value > kMostInflation * bound) {
      found.add(
          {Severity::kWarning, "imu_noise",
           fmt::format("{} is {:.2g} {} in the rig, {:.0f} times what the log's quietest "
                       "seconds allow. It may be a deviation per "
                       "sample, or inflated already; the estimator inflates it again.",
                       field.label, value, field.unit, value / bound),
           RigFix{fmt::format("Set it to {:.2g}", bound), [member = field.member, bound](Rig& rig) {
                    rig.imu.value().noise.*member = bound;
                  }}});
    }
  }
}

/// What one pass over all of the IMU's samples shows.
struct ImuSurvey {
  struct Fault {
    EventKind kind;
    const char* what;
    std::size_t samples = 0;
    Nanoseconds first = 0;
  };

  StampSteps steps;
  std::array<Fault, 3> faults{{{EventKind::kImuSpike, "has a spike"},
                               {EventKind::kImuSaturation, "is clipped"},
                               {EventKind::kImuFrozen, "is frozen"}}};

  void count(Nanoseconds time, const ImuFaults& found) {
    const auto& [gyro, accel] = found;
    const std::array seen{gyro.spike + accel.spike > 0.0, gyro.clipped_at + accel.clipped_at > 0.0,
                          gyro.frozen || accel.frozen};
    for (std::size_t i = 0; i < faults.size(); ++i) {
      if (seen.at(i) && faults.at(i).samples++ == 0) faults.at(i).first = time;
    }
  }
};

/// It screens the samples as the estimator does.
ImuSurvey surveyImu(const Log& log) {
  constexpr double kLongestImuPeriods = 5.0;
  ImuSurvey survey{{log.imuTiming().rate_hz, kLongestImuPeriods}};
  ImuScreen screen;
  Nanoseconds newest = -kMaxTime;
  forEachImuSample(log, [&](const ImuSample& sample) {
    if (survey.steps.rate_hz > 0.0) survey.steps.add(sample.time);
    if (sample.time <= newest || !sample.gyro.allFinite() || !sample.accel.allFinite()) return;
    newest = sample.time;
    screen.add(sample);
    while (const std::optional<ScreenedSample> judged = screen.next())
      survey.count(judged->sample.time, screen.takeFaults());
  });
  return survey;
}

void checkImuStamps(const Stream& imu, const StampSteps& steps, Examination& found) {
  constexpr double kSlowestImuHz = 50.0;
  if (!(steps.rate_hz > 0.0)) return;
  judgeSteps(imu, steps, found);
  if (steps.rate_hz < kSlowestImuHz) {
    found.add({Severity::kWarning, "imu_rate",
               fmt::format("{} runs at {:.3g} Hz, which misses much of a flight's motion. Record "
                           "it at 100 Hz or more.",
                           imu.name, steps.rate_hz)});
  }
  if (const std::optional<Imu>& stated = found.rig.imu;
      stated && std::abs(stated->rate_hz / steps.rate_hz - 1.0) > 0.05) {
    const double rate_hz = std::round(10.0 * steps.rate_hz) / 10.0;
    found.add({Severity::kNote, "imu_rate",
               fmt::format("{} runs at {:g} Hz, but the rig says {:g} Hz. An IMU filter on board "
                           "would be designed for the wrong rate.",
                           imu.name, rate_hz, stated->rate_hz),
               RigFix{fmt::format("Set it to {:g} Hz", rate_hz),
                      [rate_hz](Rig& rig) { rig.imu.value().rate_hz = rate_hz; }}});
  }
}

void reportFaultySamples(const Stream& imu, const ImuSurvey& survey, Examination& found) {
  for (const auto& [kind, what, samples, first] : survey.faults) {
    if (samples == 0) continue;
    found.add({Severity::kWarning, kEventKindNames[kind],
               fmt::format("{} {} in {} sample{}, first {:.2f} s after its start. {}.", imu.name,
                           what, samples, samples == 1 ? "" : "s", toSeconds(first - imu.first),
                           adviceFor(kind).remedy)});
  }
}

}  // namespace

void checkImu(const Log& log, Examination& found) {
  const Stream* imu = log.index().find(StreamKind::kImu);
  if (imu == nullptr) return;
  const ImuSurvey survey = surveyImu(log);
  checkImuStamps(*imu, survey.steps, found);
  const std::vector<std::vector<ImuSample>> stretches = sampleMeans(log, *imu, found.rig);
  const double accel_factor = checkAccelUnit(stretches, found);
  // The screen's limits are in SI units.
  if (accel_factor == 1.0) reportFaultySamples(*imu, survey, found);
  const double matrix_factor =
      found.rig.imu.value_or(Imu{}).correction.value_or(ImuCorrection{}).accel_matrix.col(0).norm();
  const ImuStress stress = measureStress(log, found.rig.imu ? matrix_factor : accel_factor);
  for (const Finding& finding : stress.findings) found.add(finding);
  found.conclude({CheckName::kImu, CheckResult::kPassed, {}, forceChart(stretches, imu->first)});
  found.conclude({CheckName::kVibration, CheckResult::kPassed, {}, stress.chart});
  if (const std::optional<Imu> stated = found.rig.imu) {
    checkNoise(stated->noise,
               {quietestDensity(stretches, &ImuSample::gyro),
                accel_factor * quietestDensity(stretches, &ImuSample::accel), INFINITY, INFINITY},
               found);
  }
}

}  // namespace boresight
