// The checks of the IMU's gains, which rest on a batch solution of the log.
#include <fmt/core.h>

#include "workbench/doctor/check_charts.h"
#include "workbench/doctor/checks.h"

namespace boresight {
namespace {

using NamedGains = std::vector<std::pair<std::string, JudgedValue>>;

NamedGains namedByAxis(const JudgedAxes& axes) {
  return {{"x", axes[0]}, {"y", axes[1]}, {"z", axes[2]}};
}

std::vector<std::string> unobservedAxes(const JudgedAxes& axes) {
  std::vector<std::string> names;
  for (const auto& [axis, gain] : namedByAxis(axes)) {
    if (!gain.observed) names.push_back(axis);
  }
  return names;
}

/// By what share the readings are too high, if they need that gain.
double excessOf(const JudgedValue& gain) { return 1.0 / (1.0 + gain.change) - 1.0; }

Chart excessChart(const std::string& sensor, NamedGains gains) {
  for (auto& [axis, gain] : gains) gain.change = excessOf(gain);
  return changeChart("Scale error of the " + sensor + ", %", 0.01, gains);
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
                         joinWithAnd(faults)),
             fix});
}

void checkGyroScale(const FlightCalibration& solved, Examination& found) {
  const NamedGains gains = namedByAxis(solved.gyro_axes);
  const std::vector<std::string> unseen = unobservedAxes(solved.gyro_axes);
  const double worst = std::ranges::max(solved.gyro_axes, {}, &JudgedValue::deviation).deviation;
  found.conclude(
      {CheckName::kGyroScale, unseen.empty() ? CheckResult::kPassed : CheckResult::kNotChecked,
       unseen.empty()
           ? fmt::format("Measured to ± {:.2f}%.", 100.0 * worst)
           : "Not shown for every axis; rotate more about " + joinWithAnd(unseen) + " of the IMU.",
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
  const NamedGains gains =
      uneven ? namedByAxis(solved.accel_axes) : NamedGains{{"all axes", shared}};
  std::string detail = fmt::format(
      fmt::runtime(shared.observed ? "The scale that its axes share is measured to ± {:.2f}%."
                                   : "Shown only to ± {:.1f}%; tilt the rig further."),
      100.0 * shared.deviation);
  if (const std::vector<std::string> unseen = unobservedAxes(solved.accel_axes);
      shared.observed && !unseen.empty())
    detail += " The flight says little of a fault that is only in " + joinWithAnd(unseen) + ".";
  if (uneven) detail = "Its axes differ from each other.";
  found.conclude({CheckName::kAccelScale,
                  shared.observed ? CheckResult::kPassed : CheckResult::kNotChecked, detail,
                  excessChart("accelerometer", gains)});
  Matrix3d scale = (uneven ? 1.0 : 1.0 + shared.change) * Matrix3d::Identity();
  for (int i = 0; i < 3; ++i) {
    if (const JudgedValue& axis = solved.accel_axes.at(i); axis.moved) scale(i, i) += axis.change;
  }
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
