#include "workbench/analysis/consistency.h"

#include <algorithm>

#include <Eigen/LU>
#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/params/declarations.h"

namespace boresight {
namespace {

/// A noise counts as wrong only if it is off by more than these factors. Too high a noise does less
/// harm, so it has the wider margin.
constexpr double kTooLowFrom = 1.5;
constexpr double kTooHighFrom = 2.0;

void addTo(ResidualSum& total, const ResidualSum& sum) {
  total = {total.chi_square + sum.chi_square, total.expected + sum.expected, total.own + sum.own,
           total.from_cameras + sum.from_cameras};
}

/// `variance` is the estimated variance over the assumed one. `foreign` is the part of the
/// chi-square that the other sensors' noise contributes.
NoiseVerdict judge(NoiseVerdict verdict, const ResidualSum& sum, double variance, double foreign) {
  if (!(sum.own > 0.0) || !std::isfinite(variance)) return verdict;

  verdict.bound = chiSquareBound(sum);
  // The standard deviation of `variance` if its true value were `truth`. The sum of weighted
  // squares has a standard deviation of sqrt(2 own).
  const auto deviation = [&](double truth) {
    return (truth * sum.own + std::max(foreign, 0.0)) / sum.expected * std::sqrt(2.0 / sum.own);
  };
  // The variance is too low beyond four deviations of a right one. It is too high if two of its own
  // deviations, which grow linearly with it, do not reach the limit.
  const double most = std::max(square(kTooLowFrom), 1.0 + 4.0 * deviation(1.0));
  const double least = (1.0 / square(kTooHighFrom) - 2.0 * deviation(0.0)) /
                       (1.0 + 2.0 * (deviation(1.0) - deviation(0.0)));
  verdict.variance = variance;
  verdict.variance_by_normalised =
      sum.chi_square > 0.0 ? sum.chi_square / (sum.own * verdict.normalised) : 1.0;
  verdict.too_low_above = std::sqrt(most);
  if (least > 0.0) verdict.too_high_below = std::sqrt(least);
  if (variance > most) {
    verdict.fit = NoiseFit::kTooLow;
  } else if (std::max(variance, 0.0) < least) {
    verdict.fit = NoiseFit::kTooHigh;
  } else if (deviation(1.0) < 1.0 && variance >= 1.0 / square(kTooHighFrom)) {
    verdict.fit = NoiseFit::kFits;
  } else {
    return verdict;
  }
  verdict.factor = std::sqrt(std::max({variance, deviation(0.0), 1e-6}));
  return verdict;
}

}  // namespace

std::string NoiseVerdict::title() const {
  std::string name = source == "output_ekf" ? "Output EKF" : source;
  name[0] = static_cast<char>(std::toupper(name[0]));
  return name;
}

std::string NoiseVerdict::timesText() const {
  const double times = std::max(factor, 1.0 / factor);
  return fmt::format("{:.{}f}", times, times < 3.0 ? 1 : 0);
}

std::string NoiseVerdict::advice() const {
  if (fit == NoiseFit::kUnknown) return title() + " noise cannot be told from this flight";
  if (fit == NoiseFit::kFits) return title() + " noise fits";
  return fmt::format("{} noise looks {} times too {}", title(), timesText(),
                     fit == NoiseFit::kTooLow ? "low" : "high");
}

Params NoiseVerdict::applied(Params params) const {
  const ParamDeclaration& param = findParam(parameter);
  const double change = factor > 1.0 ? factor * adapted : factor;
  if (change > 0.0) param.set(params, param.valueAt(param.shareOf(change * param.get(params))));
  return params;
}

double normalisedSum(const NoiseCheck& check, ResidualSum NoiseCheck::* sensor) {
  const ResidualSum& sum = check.*sensor;
  return sum.chi_square /
         (sum.own + sum.from_cameras + (sensor == &NoiseCheck::cameras ? 0.0 : check.between));
}

double chiSquareBound(const ResidualSum& sum) {
  const double spread = 2.0 * sum.own / (9.0 * square(sum.expected));
  return std::pow(1.0 - spread + 1.645 * std::sqrt(spread), 3);
}

void Consistency::add(const std::optional<NoiseCheck>& check, const OutputCorrection& correction,
                      const std::optional<FusionReport>& fusion, const Vector2d& noise_factors) {
  if (noise_factors.allFinite()) {
    squared_factors_ += noise_factors.cwiseAbs2();
    frames_ += 1.0;
  }
  if (fusion && std::isfinite(fusion->normalised)) addTo(steps_, {fusion->normalised, 6.0, 6.0});
  if (correction.innovation) addTo(output_, {correction.innovation->normalised, 9.0, 9.0});
  if (!check) return;
  addTo(total_.gyro, check->gyro);
  addTo(total_.accel, check->accel);
  addTo(total_.cameras, check->cameras);
  total_.between += check->between;
}

std::vector<NoiseVerdict> Consistency::verdicts() const {
  const auto& [gyro, accel, cameras, between] = total_;
  const Eigen::Matrix2d by_variance{{gyro.own, between}, {between, accel.own}};
  const Vector2d variances =
      by_variance.inverse() *
      Vector2d(gyro.chi_square - gyro.from_cameras, accel.chi_square - accel.from_cameras);
  const Vector2d crossed = between * variances.cwiseMax(0.0);
  const auto verdict = [this](const char* source, const char* parameter,
                              ResidualSum NoiseCheck::* sensor) {
    NoiseVerdict result{source, parameter, NoiseFit::kUnknown, normalisedSum(total_, sensor)};
    if (frames_ > 0.0 && sensor != &NoiseCheck::cameras)
      result.adapted = std::sqrt(squared_factors_[sensor == &NoiseCheck::gyro ? 0 : 1] / frames_);
    return result;
  };
  const double output = output_.chi_square / output_.expected;
  const NoiseVerdict output_verdict =
      judge({"output_ekf", "ekf.accel_noise", NoiseFit::kUnknown, output}, output_, output, 0.0);
  if (const double steps = steps_.chi_square / steps_.expected; steps_.expected > 0.0) {
    return {judge({"odometry", "odometry.measurement_noise", NoiseFit::kUnknown, steps}, steps_,
                  steps, 0.0),
            output_verdict};
  }
  return {judge(verdict("gyroscope", "imu.gyro_noise_scale", &NoiseCheck::gyro), gyro, variances[0],
                gyro.from_cameras + crossed[1]),
          judge(verdict("accelerometer", "imu.accel_noise_scale", &NoiseCheck::accel), accel,
                variances[1], accel.from_cameras + crossed[0]),
          judge(verdict("pixel", "smoother.pixel_noise_px", &NoiseCheck::cameras), cameras,
                cameras.chi_square / cameras.expected, 0.0),
          output_verdict};
}

}  // namespace boresight
