#include "workbench/vibration/filter_charts.h"

#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/inertial/prefilter.h"

namespace boresight {
namespace {

constexpr double kFloorDb = -100.0;

constexpr Nanoseconds kShownSignal = kSecond / 2;

enum Ink : std::uint8_t { kAfterInk, kGainInk, kMarkInk, kTextInk, kAliasInk, kRawInk };

double decibels(double ratio) {
  return ratio > 0.0 ? std::clamp(10.0 * std::log10(ratio), kFloorDb, 3.0) : kFloorDb;
}

Curve densityCurve(std::string name, Ink ink, const ImuSpectrum& spectrum,
                   const Eigen::ArrayXd& relative) {
  Curve curve{std::move(name), ink};
  for (Eigen::Index bin = 0; bin < relative.size(); ++bin)
    curve.points.emplace_back(spectrum.frequencyHz(bin), decibels(relative[bin]));
  return curve;
}

Eigen::ArrayXd powerGains(const ImuSpectrum& spectrum, const FilterDesign& design) {
  Eigen::ArrayXd gains(spectrum.spectrograms[0].rows());
  for (Eigen::Index bin = 0; bin < gains.size(); ++bin)
    gains[bin] = std::norm(design.response(spectrum.frequencyHz(bin)));
  return gains;
}

std::shared_ptr<const Picture> heatOf(const Eigen::ArrayXXf& power) {
  Picture picture{static_cast<int>(power.cols()), static_cast<int>(power.rows()), {}};
  const double highest = power.maxCoeff();
  const double span_db = std::max(
      20.0,
      -decibels(quantile(std::vector(power.data(), power.data() + power.size()), 0.1) / highest));
  for (Eigen::Index bin = power.rows() - 1; bin >= 0; --bin) {
    for (const float value : power.row(bin))
      picture.pixels.push_back(
          heatColour(std::max(0.0, 1.0 + decibels(value / highest) / span_db)));
  }
  return std::make_shared<const Picture>(std::move(picture));
}

const char* unitOf(ImuSensor sensor) { return sensor == ImuSensor::kGyroscope ? "rad/s" : "m/s²"; }

}  // namespace

Chart spectrumChart(const ImuSpectrum& spectrum, ImuSensor sensor, const FilterDesign& design) {
  const Eigen::ArrayXd density = spectrum.density(sensor) / spectrum.density(sensor).maxCoeff();
  const Eigen::ArrayXd gains = powerGains(spectrum, design);
  return {.title = "Spectrum and the filter's gain, dB",
          .x_label = "Hz",
          .curves = {densityCurve("raw", kRawInk, spectrum, density),
                     densityCurve("filtered", kAfterInk, spectrum, density * gains),
                     densityCurve("gain", kGainInk, spectrum, gains)},
          .range = Area(Vector2d(0.0, kFloorDb), Vector2d(0.5 * spectrum.rate_hz, 5.0))};
}

Chart spectrogramChart(const ImuSpectrum& spectrum, ImuSensor sensor, const FilterDesign& design,
                       Nanoseconds origin, Nanoseconds shown) {
  const Area range(Vector2d(toSeconds(spectrum.first - origin), 0.0),
                   Vector2d(toSeconds(spectrum.last - origin), 0.5 * spectrum.rate_hz));
  Curve gain = densityCurve("gain: 0 dB at the right, -100 at the left", kGainInk, spectrum,
                            powerGains(spectrum, design));
  for (Vector2d& point : gain.points)
    point = {std::lerp(range.max().x(), range.min().x(), std::max(point.y() / kFloorDb, 0.0)),
             point.x()};
  gain.weight = 1.8;
  const double shown_s = std::clamp(toSeconds(shown - origin), range.min().x(), range.max().x());
  return {
      .title = "Spectrogram, Hz (yellow is strong)",
      .x_label = "s",
      .curves = {gain,
                 {{}, kAliasInk, CurveStyle::kLine, {{shown_s, 0.0}, {shown_s, range.max().y()}}}},
      .range = range,
      .backdrop = heatOf(spectrum.spectrogram(sensor))};
}

Chart aliasChart(const ImuSpectrum& spectrum, ImuSensor sensor, const FilterDesign& design) {
  const double highest = spectrum.density(sensor).maxCoeff();
  const Eigen::ArrayXd plain = aliasedDensity(spectrum, sensor, design, false) / highest;
  Chart chart{
      .title = "Nothing aliases: every sample is kept",
      .x_label = "Hz",
      .curves = {densityCurve("true signal", kRawInk, spectrum,
                              spectrum.density(sensor).head(plain.size()) / highest)},
      .range =
          Area(Vector2d(0.0, kFloorDb),
               Vector2d(spectrum.frequencyHz(std::max<Eigen::Index>(plain.size() - 1, 1)), 5.0))};
  if (design.decimation == 1) return chart;
  chart.title = fmt::format("What aliases at {:.4g} Hz, dB", design.outputRateHz());
  chart.curves.push_back(densityCurve("unfiltered", kAliasInk, spectrum, plain));
  chart.curves.push_back(densityCurve("filtered", kAfterInk, spectrum,
                                      aliasedDensity(spectrum, sensor, design, true) / highest));
  return chart;
}

Chart signalChart(const Log& log, ImuSensor sensor, int axis, const FilterDesign& design,
                  bool remove_delay, Nanoseconds origin, Nanoseconds shown) {
  Chart chart{fmt::format("Before and after, {}", unitOf(sensor)),
              "s",
              {{"raw", kRawInk}, {"only thinned", kAliasInk}, {"filtered", kAfterInk}}};
  Prefilter thinning({.rate_hz = design.rate_hz, .decimation = design.decimation}, false);
  Prefilter filter(design, remove_delay);
  const auto add = [&](Curve& curve, const std::optional<ImuSample>& sample) {
    if (sample && sample->time >= shown && sample->time <= shown + kShownSignal)
      curve.points.emplace_back(
          toSeconds(sample->time - origin),
          (sensor == ImuSensor::kGyroscope ? sample->gyro : sample->accel)[axis]);
  };
  for (const ImuSample& sample :
       log.readImu(shown - kSecond / 2 - 4 * filter.lead(), shown + kShownSignal + filter.lead())) {
    add(chart.curves[0], sample);
    add(chart.curves[1], thinning.add(sample));
    add(chart.curves[2], filter.add(sample));
  }
  chart.curves[0].weight = 0.4;
  chart.curves[2].weight = 2.0;
  if (design.decimation == 1) chart.curves.erase(chart.curves.begin() + 1);
  return chart;
}

Table filterFigures(const ImuSpectrum& spectrum, const FilterDesign& design) {
  const std::optional<double> half_power_hz = design.halfPowerHz();
  Table table{{"3 dB point", "Delay", "Rate"},
              {{half_power_hz ? fmt::format("{:.3g} Hz", *half_power_hz) : "none",
                fmt::format("{:.1f} ms", 1e3 * design.delayS()),
                design.decimation == 1
                    ? fmt::format("{:.4g} Hz", design.rate_hz)
                    : fmt::format("{:.4g} to {:.4g} Hz", design.rate_hz, design.outputRateHz())}}};
  for (const ImuSensor sensor : {ImuSensor::kGyroscope, ImuSensor::kAccelerometer}) {
    table.headings.push_back("Aliased in the " + kImuSensorNames[sensor]);
    table.rows[0].push_back(design.decimation == 1
                                ? "none"
                                : fmt::format("{:.2g} {} ({:.2g} unfiltered)",
                                              aliasedRms(spectrum, sensor, design, true),
                                              unitOf(sensor),
                                              aliasedRms(spectrum, sensor, design, false)));
  }
  return table;
}

}  // namespace boresight
