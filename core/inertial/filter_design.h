#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "core/params/params.h"

namespace boresight {

/// y[n] = b0 x[n] + b1 x[n-1] + b2 x[n-2] - a1 y[n-1] - a2 y[n-2]
struct Biquad {
  double b0 = 1.0;
  double b1 = 0.0;
  double b2 = 0.0;
  double a1 = 0.0;
  double a2 = 0.0;
};

/// Sections in series, a moving average, then decimation. Each passes a constant unchanged.
struct FilterDesign {
  double rate_hz = 0.0;
  std::vector<Biquad> sections = {};
  int average = 1;
  int decimation = 1;

  [[nodiscard]] bool changesNothing() const {
    return sections.empty() && average == 1 && decimation == 1;
  }
  [[nodiscard]] double outputRateHz() const { return rate_hz / decimation; }
  [[nodiscard]] std::complex<double> response(double frequency_hz) const;
  /// The group delay at zero frequency.
  [[nodiscard]] double delayS() const;
  /// The lowest frequency that is 3 dB down; empty if none is.
  [[nodiscard]] std::optional<double> halfPowerHz() const;
};

/// Throws an Error for a frequency at or past Nyquist, and for a filter that is not stable in the
/// single precision of a microcontroller.
[[nodiscard]] FilterDesign designFilter(const Params::Prefilter& params, double rate_hz);

}  // namespace boresight
