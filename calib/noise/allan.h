#pragma once

#include <span>
#include <vector>

namespace boresight {

struct AllanPoint {
  double tau_s = 0.0;
  double deviation = 0.0;
};

/// The overlapping Allan deviation of evenly spaced values, at about ten averaging times a decade
/// up to a fifth of their length. One of the times is the nearest to a second.
[[nodiscard]] std::vector<AllanPoint> allanDeviation(std::span<const double> values,
                                                     double period_s);

/// Variance = density^2 / tau + floor^2 + walk^2 tau / 3.
struct AllanFit {
  double density = 0.0;
  double floor = 0.0;
  double walk = 0.0;
  /// The curve does not rise clearly, so `walk` is only an upper bound.
  bool walk_is_bound = false;
  /// The bias instability: the curve's minimum over sqrt(2 ln 2 / pi), as data sheets give it.
  double instability = 0.0;
  /// The largest factor between the curve and the fit, beyond chance. A hump or a steep start comes
  /// of sway or vibration.
  double misfit = 1.0;
};

/// `length_s` is that of the recording, which says how far each point can be trusted.
[[nodiscard]] AllanFit fitAllan(std::span<const AllanPoint> curve, double length_s);

}  // namespace boresight
