#include "io/sync/clock_fit.h"

#include <bit>
#include <numeric>

#include <fmt/core.h>
#include <unsupported/Eigen/FFT>

#include "core/base/statistics.h"
#include "core/inertial/mean_rates.h"

namespace boresight {
namespace {

/// Rates are compared as means over this long, which leaves out the vibration that differs from
/// one place on an airframe to another.
constexpr Nanoseconds kRateWindow = 100 * kMillisecond;
constexpr Nanoseconds kShortestOverlap = 3 * kSecond;
/// Crystals stay within about this.
constexpr double kUsualDrift = 1e-4;

std::vector<double> rateSizes(const MeanRates& rates, Nanoseconds step) {
  std::vector<double> sizes;
  for (Nanoseconds time = rates.first(); time + kRateWindow <= rates.last(); time += step)
    sizes.push_back(rates.between(time, time + kRateWindow).value().norm());
  return sizes;
}

/// Running sums of a signal and of its squares.
std::vector<Vector2d> runningSums(const std::vector<double>& values) {
  std::vector<Vector2d> sums(values.size() + 1, Vector2d::Zero());
  for (std::size_t i = 0; i < values.size(); ++i)
    sums[i + 1] = sums[i] + Vector2d(values[i], square(values[i]));
  return sums;
}

/// For each lag from 1 - b.size(), how surely a[i + lag] and b[i] correlate: Fisher's z over its
/// deviation.
std::vector<double> correlateSizes(std::vector<double> a, std::vector<double> b,
                                   std::ptrdiff_t least_overlap) {
  const std::ptrdiff_t a_size = std::ssize(a);
  const std::ptrdiff_t b_size = std::ssize(b);
  const std::vector<Vector2d> a_sums = runningSums(a);
  const std::vector<Vector2d> b_sums = runningSums(b);
  std::ranges::reverse(b);
  a.resize(std::bit_ceil(a.size() + b.size()));
  b.resize(a.size());
  Eigen::FFT<double> fft;
  std::vector<std::complex<double>> a_spectrum;
  std::vector<std::complex<double>> b_spectrum;
  fft.fwd(a_spectrum, a);
  fft.fwd(b_spectrum, b);
  std::ranges::transform(a_spectrum, b_spectrum, a_spectrum.begin(), std::multiplies());
  std::vector<double> products;
  fft.inv(products, a_spectrum);

  std::vector<double> scores(a_size + b_size - 1, 0.0);
  for (std::ptrdiff_t lag = 1 - b_size; lag < a_size; ++lag) {
    const std::ptrdiff_t from = std::max<std::ptrdiff_t>(0, lag);
    const std::ptrdiff_t to = std::min(a_size, b_size + lag);
    if (to - from < least_overlap) continue;
    const auto count = static_cast<double>(to - from);
    const Vector2d x = a_sums[to] - a_sums[from];
    const Vector2d y = b_sums[to - lag] - b_sums[from - lag];
    const double spread = (x[1] - square(x[0]) / count) * (y[1] - square(y[0]) / count);
    if (spread <= 1e-12) continue;
    const double correlation =
        (products[lag + b_size - 1] - x[0] * y[0] / count) / std::sqrt(spread);
    scores[lag + b_size - 1] = std::atanh(std::clamp(correlation, 0.0, 0.9999)) * std::sqrt(count);
  }
  return scores;
}

std::vector<Nanoseconds> likelyOffsets(const MeanRates& first, const MeanRates& second) {
  constexpr std::size_t kCandidates = 8;
  constexpr std::ptrdiff_t kPeakWidth = 8;
  constexpr Nanoseconds kMostSteps = 500'000;
  const Nanoseconds step = std::max({kRateWindow / 2, (first.last() - first.first()) / kMostSteps,
                                     (second.last() - second.first()) / kMostSteps});
  const std::vector<double> second_sizes = rateSizes(second, step);
  std::vector<double> scores = correlateSizes(rateSizes(first, step), second_sizes,
                                              std::max<Nanoseconds>(kShortestOverlap / step, 8));
  std::vector<Nanoseconds> offsets;
  for (auto peak = std::ranges::max_element(scores); *peak > 0.0 && offsets.size() < kCandidates;
       peak = std::ranges::max_element(scores)) {
    const std::ptrdiff_t at = peak - scores.begin();
    offsets.push_back(first.first() - second.first() + (at + 1 - std::ssize(second_sizes)) * step);
    std::fill(peak - std::min(at, kPeakWidth), peak + std::min(std::ssize(scores) - at, kPeakWidth),
              0.0);
  }
  return offsets;
}

struct RatePair {
  double since_pivot_s = 0.0;
  Vector3d first;
  Vector3d first_slope;
  Vector3d second;
};

/// Windows that do not overlap, less their mean, which takes the biases with it.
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

/// The rotation in closed form, then a Gauss-Newton step in offset and drift. Cauchy's weights keep
/// a dropout in either log from pulling.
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
  std::array<Vector2d, kParts> parts;  // The gradient and the information of each one's own offset.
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

/// Up to a factor, the logarithm of how much likelier the rates are with the fit than without.
double evidenceFor(const ClockFit& fit) {
  return -fit.overlap_s * std::log(std::clamp(fit.misfit, 1e-4, 1.0));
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
  std::vector<ClockFit> fits;
  for (const Nanoseconds offset : likelyOffsets(first_rates, second_rates))
    fits.push_back(fitFrom(first_rates, second_rates, offset));
  std::erase_if(fits, [](const ClockFit& fit) {
    return !(fit.misfit < kWorstMisfit && fit.deviation_s < kWidestDeviationS);
  });
  std::ranges::stable_sort(fits, std::greater(), evidenceFor);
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
