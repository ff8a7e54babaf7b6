#include "io/sync/offset_search.h"

#include <bit>
#include <cmath>
#include <complex>

#include <unsupported/Eigen/FFT>

#include "core/base/statistics.h"

namespace boresight {

namespace {

/// The sum of a signal's values, and that of their squares.
using Moments = Vector2d;

Moments momentsOf(double value) { return {value, square(value)}; }

/// Pearson's correlation of `count` pairs (x, y). NaN if either signal is constant.
double correlationOf(double count, const Moments& x, const Moments& y, double products) {
  const double spread = (x[1] - square(x[0]) / count) * (y[1] - square(y[0]) / count);
  return spread > 1e-12 ? (products - x[0] * y[0] / count) / std::sqrt(spread) : NAN;
}

std::vector<double> rateMagnitudes(const MeanRates& rates, Nanoseconds window, Nanoseconds step) {
  std::vector<double> magnitudes;
  for (Nanoseconds time = rates.first(); time + window <= rates.last(); time += step)
    magnitudes.push_back(rates.between(time, time + window).value().norm());
  return magnitudes;
}

std::vector<Moments> runningMoments(const std::vector<double>& values) {
  std::vector<Moments> sums(values.size() + 1, Moments::Zero());
  for (std::size_t i = 0; i < values.size(); ++i) sums[i + 1] = sums[i] + momentsOf(values[i]);
  return sums;
}

/// Entry `lag + b.size() - 1` is the sum over i of a[i + lag] b[i].
std::vector<double> crossCorrelate(std::vector<double> a, std::vector<double> b) {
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
  return products;
}

}  // namespace

OffsetCurve scanOffsets(const OffsetRange& range, const std::function<double(Nanoseconds)>& score) {
  OffsetCurve curve;
  for (Nanoseconds offset = range.first; offset <= range.last; offset += range.step)
    curve.push_back({offset, score(offset)});
  return curve;
}

OffsetCurve correlateRates(std::span<const CameraTurn> turns, const MeanRates& gyro,
                           const OffsetRange& range) {
  std::vector<double> magnitudes;
  magnitudes.reserve(turns.size());
  for (const CameraTurn& turn : turns) magnitudes.push_back(turn.rate.norm());
  const double cap = 1.5 * quantile(magnitudes, 0.9);  // A misplaced board makes a spike.
  const double fewest_pairs = std::min(static_cast<double>(turns.size()) / 3.0, 70.0);
  return scanOffsets(range, [&](Nanoseconds offset) -> double {
    double count = 0.0;
    double products = 0.0;
    Moments camera = Moments::Zero();
    Moments imu = Moments::Zero();
    for (std::size_t i = 0; i < turns.size(); ++i) {
      const auto rate = gyro.between(turns[i].from + offset, turns[i].to + offset);
      if (!rate) continue;
      const double seen = std::min(magnitudes[i], cap);
      const double felt = rate->norm();
      ++count;
      camera += momentsOf(seen);
      imu += momentsOf(felt);
      products += seen * felt;
    }
    return count >= fewest_pairs ? correlationOf(count, camera, imu, products) : NAN;
  });
}

OffsetCurve correlateRates(const MeanRates& first, const MeanRates& second, Nanoseconds window,
                           Nanoseconds step, Nanoseconds least_overlap) {
  const std::vector<double> a = rateMagnitudes(first, window, step);
  const std::vector<double> b = rateMagnitudes(second, window, step);
  const std::vector<Moments> a_sums = runningMoments(a);
  const std::vector<Moments> b_sums = runningMoments(b);
  const std::vector<double> products = crossCorrelate(a, b);
  const std::ptrdiff_t fewest_pairs = std::max<Nanoseconds>(least_overlap / step, 8);

  OffsetCurve curve;
  for (std::ptrdiff_t lag = 1 - std::ssize(b); lag < std::ssize(a); ++lag) {
    const std::ptrdiff_t from = std::max<std::ptrdiff_t>(0, lag);
    const std::ptrdiff_t to = std::min(std::ssize(a), std::ssize(b) + lag);
    if (to - from < fewest_pairs) continue;
    const auto count = static_cast<double>(to - from);
    const double correlation =
        correlationOf(count, a_sums[to] - a_sums[from], b_sums[to - lag] - b_sums[from - lag],
                      products[lag + std::ssize(b) - 1]);
    curve.push_back({first.first() - second.first() + lag * step,
                     std::atanh(std::clamp(correlation, 0.0, 0.9999)) * std::sqrt(count)});
  }
  return curve;
}

std::vector<Nanoseconds> highestPeaks(OffsetCurve curve, const PeakChoice& choice) {
  std::erase_if(curve, [&](const OffsetScore& point) { return !(point.score > choice.threshold); });
  std::vector<Nanoseconds> peaks;
  while (!curve.empty() && peaks.size() < choice.count) {
    const Nanoseconds peak = std::ranges::max_element(curve, {}, &OffsetScore::score)->offset;
    peaks.push_back(peak);
    std::erase_if(curve, [&](const OffsetScore& point) {
      return point.offset >= peak - choice.separation && point.offset < peak + choice.separation;
    });
  }
  return peaks;
}

}  // namespace boresight
