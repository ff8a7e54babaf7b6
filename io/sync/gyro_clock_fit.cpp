#include "io/sync/gyro_clock_fit.h"

#include <numeric>

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "io/sync/offset_search.h"

namespace boresight {
namespace {

/// Rates are compared as means over this long, which leaves out the vibration that differs from
/// one place on an airframe to another.
constexpr Nanoseconds kRateWindow = 100 * kMillisecond;
constexpr Nanoseconds kShortestOverlap = 3 * kSecond;
/// The relative drift that crystal oscillators usually stay within.
constexpr double kUsualDrift = 1e-4;

struct RatePair {
  double since_pivot_s = 0.0;
  Vector3d first;
  Vector3d first_slope;
  Vector3d second;
};

/// Pairs the two rates over windows that do not overlap. Their means are subtracted, which removes
/// the biases.
std::vector<RatePair> pairRates(const MeanRates& first, const MeanRates& second,
                                const ClockMap& map) {
  constexpr Nanoseconds kMostPairs = 20'000;
  constexpr Nanoseconds kNudge = kRateWindow / 4;
  const Nanoseconds from = std::max(second.first(), first.first() - map.offset);
  const Nanoseconds to = std::min(second.last(), first.last() - map.offset) - kRateWindow;
  std::vector<RatePair> pairs;
  Vector3d first_sum = Vector3d::Zero();
  Vector3d second_sum = Vector3d::Zero();
  for (Nanoseconds time = from; time <= to;
       time += std::max(kRateWindow, (to - from) / kMostPairs)) {
    const auto rate = [&](Nanoseconds shift) {
      return first.between(map.toFirst(time) + shift, map.toFirst(time) + shift + kRateWindow);
    };
    const std::optional<Vector3d> before = rate(-kNudge);
    const std::optional<Vector3d> after = rate(kNudge);
    if (!before || !after) continue;
    pairs.push_back({toSeconds(time - map.pivot), rate(0).value(),
                     (*after - *before) / toSeconds(2 * kNudge),
                     second.between(time, time + kRateWindow).value()});
    first_sum += pairs.back().first;
    second_sum += pairs.back().second;
  }
  for (RatePair& pair : pairs) {
    pair.first -= first_sum / static_cast<double>(pairs.size());
    pair.second -= second_sum / static_cast<double>(pairs.size());
  }
  return pairs;
}

/// Solves the rotation in closed form, then takes a Gauss-Newton step in offset and drift. Cauchy
/// weights keep a dropout in either log from biasing that step.
void improveFit(const std::vector<RatePair>& pairs, ClockFit& fit) {
  Matrix3d correlation = Matrix3d::Zero();
  Vector2d powers = Vector2d::Constant(1e-20);
  for (const RatePair& pair : pairs) {
    correlation += pair.first * pair.second.transpose();
    powers += Vector2d(pair.first.squaredNorm(), pair.second.squaredNorm());
  }
  fit.first_from_second = nearestRotation(correlation);
  fit.scale = std::sqrt(powers[0] / powers[1]);
  const auto residual = [&](const RatePair& pair) -> Vector3d {
    return fit.scale * (fit.first_from_second * pair.second) - pair.first;
  };
  std::vector<double> squares(pairs.size());
  std::ranges::transform(pairs, squares.begin(),
                         [&](const RatePair& pair) { return residual(pair).squaredNorm(); });
  // The upper quartile, because much of a log may be at rest, where any offset fits.
  const double variance = std::max(quantile(squares, 0.75) / 3.0, 1e-12);
  Matrix2d information = Vector2d(1.0, 1.0 / square(kUsualDrift)).asDiagonal();
  Vector2d gradient(0.0, -fit.map.drift / square(kUsualDrift));
  double left = 0.0;
  constexpr std::size_t kParts = 8;
  std::array<Vector2d, kParts> parts;  // The gradient and the information of each part's offset.
  parts.fill({0.0, 1.0});
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const Eigen::Matrix<double, 3, 2> jacobian =
        pairs[i].first_slope * Eigen::RowVector2d(1.0, pairs[i].since_pivot_s);
    const double weight = 1.0 / (variance + squares[i] / 16.0);
    information += weight * jacobian.transpose() * jacobian;
    gradient += weight * jacobian.transpose() * residual(pairs[i]);
    left += squares[i];
    parts.at(i * kParts / pairs.size()) +=
        weight *
        Vector2d(pairs[i].first_slope.dot(residual(pairs[i])), pairs[i].first_slope.squaredNorm());
  }
  const Matrix2d covariance = information.inverse();
  const Vector2d change = covariance * gradient;
  if (!change.allFinite()) return;
  fit.map.offset += fromSeconds(std::clamp(change[0], -0.05, 0.05));
  fit.map.drift = std::clamp(fit.map.drift + change[1], -50.0 * kUsualDrift, 50.0 * kUsualDrift);
  fit.deviation_s = std::sqrt(covariance(0, 0));
  fit.steady = std::abs(fit.map.drift) < 3.0 * kUsualDrift &&
               std::ranges::all_of(
                   parts,
                   [](const Vector2d& part) {
                     return std::abs(part[0] / part[1]) < std::max(2e-3, 5.0 / std::sqrt(part[1]));
                   });
  fit.misfit = std::sqrt(left / powers[0]);
  fit.overlap_s = pairs.back().since_pivot_s - pairs.front().since_pivot_s;
}

ClockFit fitFrom(const MeanRates& first, const MeanRates& second, Nanoseconds offset) {
  constexpr int kIterations = 20;
  ClockFit fit;
  fit.map = {offset, std::midpoint(std::max(second.first(), first.first() - offset),
                                   std::min(second.last(), first.last() - offset))};
  for (int i = 0; i < kIterations; ++i) {
    const std::vector<RatePair> pairs = pairRates(first, second, fit.map);
    if (std::ssize(pairs) < kShortestOverlap / kRateWindow / 2) return {};
    improveFit(pairs, fit);
  }
  return fit;
}

/// The log-likelihood ratio of the rates with the fit and without it, up to a factor.
double evidenceFor(const ClockFit& fit) {
  return -fit.overlap_s * std::log(std::clamp(fit.misfit, 1e-4, 1.0));
}

/// The best first.
std::vector<ClockFit> fitLikelyOffsets(const MeanRates& first, const MeanRates& second) {
  constexpr Nanoseconds kMostSteps = 500'000;
  const Nanoseconds step = std::max({kRateWindow / 2, (first.last() - first.first()) / kMostSteps,
                                     (second.last() - second.first()) / kMostSteps});
  return fitPeaks(
      correlateRates(first, second, kRateWindow, step, kShortestOverlap),
      {.count = 8, .separation = 8 * step},
      [&](Nanoseconds offset) { return fitFrom(first, second, offset); },
      [](const ClockFit& fit) { return std::isnan(fit.misfit) ? 0.0 : -evidenceFor(fit); });
}

}  // namespace

ClockFit fitClocks(std::span<const ImuSample> first, std::span<const ImuSample> second,
                   const Place& place) {
  constexpr double kWorstMisfit = 0.5;
  constexpr double kWidestDeviationS = 0.01;
  const auto lasts = [](std::span<const ImuSample> samples) {
    return samples.size() > 1 && samples.back().time - samples.front().time > kShortestOverlap;
  };
  if (!lasts(first) || !lasts(second))
    throw Error(place,
                "one of the two gyroscopes runs for less than 3 s, too little to align the clocks",
                "Use longer logs");
  const MeanRates first_rates(first);
  const MeanRates second_rates(second);
  std::vector<ClockFit> fits = fitLikelyOffsets(first_rates, second_rates);
  std::erase_if(fits, [](const ClockFit& fit) {
    return !(fit.misfit < kWorstMisfit && fit.deviation_s < kWidestDeviationS);
  });
  // A short stretch of any two flights can look alike; the rest of the time must not contradict it.
  const double shorter_s = toSeconds(std::min(first_rates.last() - first_rates.first(),
                                              second_rates.last() - second_rates.first()));
  if (fits.empty() ||
      (fits[0].overlap_s < std::min(0.5 * shorter_s, 15.0) && fits[0].misfit > 0.1)) {
    throw Error(place, "at no offset between the clocks do the two gyroscopes turn alike",
                "Check that both logs are of one flight, that the vehicle turns while both record, "
                "and that no clock was set meanwhile");
  }
  const ClockFit& best = fits[0];
  for (const ClockFit& other : fits) {
    const Nanoseconds apart = std::abs(other.map.offset - best.map.offset);
    if (apart > 2 * kRateWindow && evidenceFor(other) > 0.9 * evidenceFor(best)) {
      throw Error(place,
                  fmt::format("the motion repeats itself, so offsets {:.2f} s apart fit the "
                              "gyroscopes equally well",
                              toSeconds(apart)),
                  "Use logs that include the take-off or some other irregular motion");
    }
  }
  return best;
}

}  // namespace boresight
