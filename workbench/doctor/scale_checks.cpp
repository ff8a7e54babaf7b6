// The checks of the IMU's gains, which rest on a batch solution of the log.
#include <fmt/core.h>

#include "workbench/doctor/check_charts.h"
#include "workbench/doctor/checks.h"

namespace boresight {
namespace {

using NamedGains = std::vector<std::pair<std::string, JudgedValue>>;

/// By what share the readings are too high, if they need that gain.
double excessOf(const JudgedValue& gain) { return 1.0 / (1.0 + gain.change) - 1.0; }

Chart excessChart(const std::string& sensor, NamedGains gains) {
  for (auto& [axis, gain] : gains) gain.change = excessOf(gain);
  return changeChart("The " + sensor + " reads too high by, %", 0.01, gains);
}

/// "3.1 ± 0.2% too high", of readings that need that gain.
std::string describeGain(const JudgedValue& gain) {
  return fmt::format("{:.1f} ± {:.1f}% too {}", 100.0 * std::abs(excessOf(gain)),
                     100.0 * std::max(gain.deviation, 1e-3), gain.change < 0.0 ? "high" : "low");
}

/// Reports the gains that have moved, if there are any. `direction` leads an axis's name.
void reportGains(const char* kind, const char* sensor, const char* direction,
                 const NamedGains& gains, const RigFix& fix, Examination& found) {
  std::vector<std::string> faults;
  double worst = 0.0;
  for (const auto& [axis, gain] : gains) {
    if (!gain.moved) continue;
    faults.push_back(fmt::format("{} {} {}", describeGain(gain), direction, axis));
    worst = std::max(worst, std::abs(gain.change));
  }
  if (faults.empty()) return;
  found.add({errorIf(worst > kGraveScaleShare), kind,
             fmt::format("The {} reads {}. Check its range setting and its driver.", sensor,
                         joinNames(faults)),
             fix});
}

void checkGyroScale(const FlightCalibration& solved, Examination& found) {
  NamedGains gains;
  std::vector<std::string> unseen;
  double worst = 0.0;
  for (std::size_t i = 0; i < 3; ++i) {
    const auto& [axis, gain] = gains.emplace_back(std::string{"xyz"[i]}, solved.gyro_axes.at(i));
    if (!gain.observed) unseen.push_back(axis);
    worst = std::max(worst, gain.deviation);
  }
  found.conclude(
      {CheckName::kGyroScale, unseen.empty() ? CheckResult::kPassed : CheckResult::kNotChecked,
       unseen.empty()
           ? fmt::format("Measured to ± {:.2f}%.", 100.0 * worst)
           : "Not shown for every axis; rotate more about " + joinNames(unseen) + " of the IMU.",
       excessChart("gyroscope", gains)});
  // The misalignment was solved with the cameras' rotations, and holds only with them.
  const Matrix3d scale = solved.gyro_matrix.diagonal().asDiagonal();
  reportGains(
      "gyro_scale", "gyroscope", "about", gains,
      {"Scale its axes", [scale](Rig& rig) { correctImu(rig, scale, Matrix3d::Identity()); }},
      found);
}

void checkAccelScale(const FlightCalibration& solved, Examination& found) {
  const JudgedValue& shared = solved.accel_scale;
  const bool uneven = std::ranges::any_of(solved.accel_axes, &JudgedValue::moved);
  NamedGains gains{{"all axes", shared}};
  if (uneven) {
    gains.clear();
    for (std::size_t i = 0; i < 3; ++i) {
      JudgedValue gain = solved.accel_axes.at(i);
      gain.change += shared.change;
      gain.deviation = std::hypot(gain.deviation, shared.deviation);
      gain.moved = std::abs(gain.change) >
                   std::max(kMovedAccelScale, kSignificantDeviations * gain.deviation);
      gains.emplace_back(std::string{"xyz"[i]}, gain);
    }
  }
  found.conclude(
      {CheckName::kAccelScale, shared.observed ? CheckResult::kPassed : CheckResult::kNotChecked,
       fmt::format(fmt::runtime(shared.observed ? "Its axes' mean is measured to ± {:.2f}%."
                                                : "Shown only to ± {:.1f}%; tilt the rig further."),
                   100.0 * shared.deviation),
       excessChart("accelerometer", gains)});
  const Matrix3d scale =
      (uneven ? Vector3d(solved.accel_matrix.diagonal()) : Vector3d::Constant(1.0 + shared.change))
          .asDiagonal();
  reportGains("accel_scale", "accelerometer", "along", gains,
              {uneven ? "Scale its axes" : fmt::format("Scale it by {:.3f}", scale(0, 0)),
               [scale](Rig& rig) { correctImu(rig, Matrix3d::Identity(), scale); }},
              found);
}

}  // namespace

void checkImuScales(const FlightCalibration& solved, Examination& found) {
  checkGyroScale(solved, found);
  checkAccelScale(solved, found);
}

}  // namespace boresight
