#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace boresight {

/// The quantile `share` (0 to 1) of the values, which it reorders. Zero if there are none.
template <typename T>
[[nodiscard]] T quantileInPlace(std::span<T> values, double share) {
  if (values.empty()) return T{};
  const std::size_t rank = std::min(
      values.size() - 1, static_cast<std::size_t>(share * static_cast<double>(values.size())));
  std::nth_element(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(rank),
                   values.end());
  return values[rank];
}

template <typename T>
[[nodiscard]] T quantile(std::vector<T> values, double share) {
  return quantileInPlace<T>(values, share);
}

template <typename T>
[[nodiscard]] T median(std::vector<T> values) {
  return quantile(std::move(values), 0.5);
}

/// The differences between successive values.
template <typename T>
[[nodiscard]] std::vector<T> stepsBetween(std::span<const T> values) {
  std::vector<T> steps;
  for (std::size_t i = 1; i < values.size(); ++i) steps.push_back(values[i] - values[i - 1]);
  return steps;
}

/// Rounds to that many decimals. The result is never a negative zero, which would print as "-0".
[[nodiscard]] inline double roundedTo(double decimals, double value) {
  const double scale = std::pow(10.0, decimals);
  return std::round(scale * value) / scale + 0.0;
}

[[nodiscard]] constexpr double square(double value) { return value * value; }

}  // namespace boresight
