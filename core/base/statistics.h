#pragma once

#include <algorithm>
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

[[nodiscard]] constexpr double square(double value) { return value * value; }

}  // namespace boresight
