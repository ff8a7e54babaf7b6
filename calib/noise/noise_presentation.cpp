#include <fmt/core.h>

#include "calib/noise/noise_calibration.h"
#include "calib/result/summary.h"
#include "core/rig/rig_fields.h"

namespace boresight {
namespace {

struct SensorNames {
  const char* key;
  const char* title;
  const char* unit;
  const char* density_unit;
  const char* walk_unit;
};
constexpr std::array<SensorNames, 2> kSensors{
    {{"gyroscope", "Gyroscope", "rad/s", "rad/s/√Hz", "rad/s²/√Hz"},
     {"accelerometer", "Accelerometer", "m/s²", "m/s²/√Hz", "m/s³/√Hz"}}};

std::string threeDigits(double value) { return fmt::format("{:.2e}", value); }

ImuNoise inflationOf(const Params& params) {
  return {params.imu.gyro_noise_scale, params.imu.accel_noise_scale, params.imu.gyro_walk_scale,
          params.imu.accel_walk_scale};
}

std::span<const AxisNoise> axesOf(const NoiseCalibration& calibration, std::size_t sensor) {
  return std::span(calibration.axes).subspan(3 * sensor, 3);
}

double deviationAtOneSecond(const AxisNoise& axis) {
  return std::ranges::min(axis.curve, {},
                          [](const AllanPoint& point) { return std::abs(point.tau_s - 1.0); })
      .deviation;
}

/// The Allan curves, with lines for the density and the walk that go into the rig, and for the
/// worst bias instability.
Chart allanChart(const NoiseCalibration& calibration, std::size_t sensor) {
  Chart chart{
      fmt::format("{}: Allan deviation, {}", kSensors.at(sensor).title, kSensors.at(sensor).unit),
      "τ (s)",
      {},
      true};
  double floor = 0.0;
  for (const AxisNoise& axis : axesOf(calibration, sensor)) {
    const std::size_t number = chart.curves.size();
    Curve& curve =
        chart.curves.emplace_back(std::string(1, "xyz"[number]), number, CurveStyle::kDots);
    for (const auto& [tau_s, deviation] : axis.curve) curve.points.emplace_back(tau_s, deviation);
    floor = std::max(floor, 0.664 * axis.fit.instability);
  }
  const double first_s = calibration.axes[0].curve.front().tau_s;
  const double last_s = calibration.axes[0].curve.back().tau_s;
  const double density = sensor == 0 ? calibration.noise.gyro : calibration.noise.accel;
  const double walk = sensor == 0 ? calibration.noise.gyro_walk : calibration.noise.accel_walk;
  const double white_end_s = std::clamp(std::pow(3.0 * density / floor, 2.0), first_s, last_s);
  const double walk_start_s =
      std::clamp(3.0 * std::pow(floor / (3.0 * walk), 2.0), first_s, last_s);
  chart.curves.push_back(
      {"density",
       3,
       CurveStyle::kLine,
       {{first_s, density / std::sqrt(first_s)}, {white_end_s, density / std::sqrt(white_end_s)}}});
  chart.curves.push_back(
      {"instability", 5, CurveStyle::kLine, {{first_s, floor}, {last_s, floor}}});
  chart.curves.push_back({"walk",
                          4,
                          CurveStyle::kLine,
                          {{walk_start_s, walk * std::sqrt(walk_start_s / 3.0)},
                           {last_s, walk * std::sqrt(last_s / 3.0)}}});
  return chart;
}

ResultSection noiseOverview(const NoiseCalibration& calibration, const Rig& previous,
                            const Params& params) {
  Table table{{"On the worst axis", "Measured", "Inflation", "For flight", "Previous"}, {}};
  for (const NoiseField& field : kNoiseFields) {
    const double measured = calibration.noise.*field.member;
    const double inflation = inflationOf(params).*field.member;
    table.rows.push_back({fmt::format("{} ({})", field.label, field.unit), threeDigits(measured),
                          fmt::format("× {:g}", inflation), threeDigits(inflation * measured),
                          previous.imu ? threeDigits(previous.imu->noise.*field.member) : "–"});
  }
  return {"Summary",
          {table},
          {fmt::format("From {:.1f} minutes at rest, at {:.4g} Hz. The rig gets the measured "
                       "values; the estimator inflates them "
                       "by its imu parameters, for the vibration and temperature of a flight.",
                       calibration.length_s / 60.0, calibration.rate_hz)},
          {allanChart(calibration, 0), allanChart(calibration, 1)},
          2};
}

Table axisTable(const NoiseCalibration& calibration, std::size_t sensor) {
  const SensorNames& names = kSensors.at(sensor);
  Table table{{names.title, "x", "y", "z"},
              {{fmt::format("Allan deviation at 1 s ({})", names.unit)},
               {fmt::format("Noise density ({})", names.density_unit)},
               {fmt::format("Bias instability ({})", names.unit)},
               {fmt::format("Random walk ({})", names.walk_unit)}}};
  for (const AxisNoise& axis : axesOf(calibration, sensor)) {
    table.rows[0].push_back(threeDigits(deviationAtOneSecond(axis)));
    table.rows[1].push_back(threeDigits(axis.fit.density));
    table.rows[2].push_back(threeDigits(axis.fit.instability));
    table.rows[3].push_back((axis.fit.walk_is_bound ? "≤ " : "") + threeDigits(axis.fit.walk));
  }
  return table;
}

std::string noiseSummary(const NoiseCalibration& calibration, const Params& params) {
  Json summary = beginSummary(calibration.log->index(), calibration.findings);
  if (calibration.axes.empty()) return formatJson(summary);
  summary.update({{"rate_hz", calibration.rate_hz}, {"length_s", calibration.length_s}});
  for (const NoiseField& field : kNoiseFields) {
    summary["measured"][field.key] = calibration.noise.*field.member;
    summary["inflation"][field.key] = inflationOf(params).*field.member;
  }
  for (const AllanPoint& point : calibration.axes[0].curve) summary["tau_s"].push_back(point.tau_s);
  for (std::size_t i = 0; i < calibration.axes.size(); ++i) {
    const AxisNoise& axis = calibration.axes[i];
    Json entry{{"allan_deviation_at_1_s", deviationAtOneSecond(axis)},
               {"noise_density", axis.fit.density},
               {"bias_instability", axis.fit.instability},
               {"random_walk", axis.fit.walk},
               {"random_walk_is_bound", axis.fit.walk_is_bound}};
    for (const AllanPoint& point : axis.curve) entry["allan_deviation"].push_back(point.deviation);
    summary[kSensors.at(i / 3).key].push_back(entry);
  }
  return formatJson(summary);
}

}  // namespace

Presentation presentNoise(const NoiseCalibration& calibration, const Rig& previous,
                          const Params& params) {
  Presentation result{"IMU noise",
                      sourceText(calibration.log->index()),
                      calibration.findings,
                      {{"Summary"}},
                      noiseSummary(calibration, params)};
  if (calibration.axes.empty()) return result;
  result.sections = {noiseOverview(calibration, previous, params),
                     {"Axes", {axisTable(calibration, 0), axisTable(calibration, 1)}}};
  if (calibration.verdict() == Verdict::kFailed) return result;
  result.apply = [noise = calibration.noise, rate_hz = calibration.rate_hz](Rig rig) {
    // A recording at rest is often made at another rate than a flight, so a known rate stays.
    if (!rig.imu)
      rig.imu.emplace().rate_hz =
          std::clamp(std::round(10.0 * rate_hz) / 10.0, kSlowestRateHz, kFastestRateHz);
    rig.imu->noise = noise;
    return rig;
  };
  return result;
}

}  // namespace boresight
