#include "core/inertial/filter_design.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/geometry/rotation.h"

namespace boresight {
namespace {

using Complex = std::complex<double>;

/// A frame must wait for the filter's delay, and it waits only a limited time for the IMU.
constexpr double kLongestDelayS = 0.5;

Biquad withUnitGain(Biquad section) {
  const double gain = (1.0 + section.a1 + section.a2) / (section.b0 + section.b1 + section.b2);
  return {gain * section.b0, gain * section.b1, gain * section.b2, section.a1, section.a2};
}

/// The analogue prototype with its edge at 1 rad/s, through the prewarped bilinear transform. The
/// most damped section comes first, so that none of those after it sees a resonance.
std::vector<Biquad> lowPassSections(const Params::Prefilter& params, double rate_hz) {
  const bool chebyshev = params.low_pass == LowPass::kChebyshev2;
  const double warp = std::tan(kPi * params.cutoff_hz / rate_hz);
  const auto digital = [warp](Complex s) { return (1.0 + warp * s) / (1.0 - warp * s); };
  const double mu =
      std::asinh(std::sqrt(std::pow(10.0, 0.1 * params.stop_band_db) - 1.0)) / params.order;
  std::vector<Biquad> sections;
  for (int k = (params.order - 1) / 2; k >= 0; --k) {
    const double angle = kPi * (2 * k + 1) / (2 * params.order);
    const Complex pole = digital(
        chebyshev ? 1.0 / Complex(-std::sinh(mu) * std::sin(angle), std::cosh(mu) * std::cos(angle))
                  : Complex(-std::sin(angle), std::cos(angle)));
    if (2 * k + 1 == params.order) {
      sections.push_back(withUnitGain({1.0, 1.0, 0.0, -pole.real(), 0.0}));
      continue;
    }
    const double zero = chebyshev ? digital(Complex(0.0, 1.0 / std::cos(angle))).real() : -1.0;
    sections.push_back(withUnitGain({1.0, -2.0 * zero, 1.0, -2.0 * pole.real(), std::norm(pole)}));
  }
  return sections;
}

Biquad notchSection(const Params::Prefilter& params, double rate_hz) {
  const double gain = 1.0 / (1.0 + std::tan(kPi * params.notch_width_hz / rate_hz));
  const double middle = -2.0 * gain * std::cos(2.0 * kPi * params.notch_hz / rate_hz);
  return {gain, middle, gain, middle, 2.0 * gain - 1.0};
}

/// Jury's stability triangle, with a margin for single-precision rounding.
bool isStable(const Biquad& section) {
  constexpr double kMargin = 8.0 * std::numeric_limits<float>::epsilon();
  return std::abs(section.a2) < 1.0 - kMargin && std::abs(section.a1) < 1.0 + section.a2 - kMargin;
}

void requireBelowNyquist(const char* key, double frequency_hz, double rate_hz) {
  if (frequency_hz < 0.5 * rate_hz) return;
  throw Error({key},
              fmt::format("{:g} Hz is not below the Nyquist frequency of an IMU at {:.4g} Hz",
                          frequency_hz, rate_hz),
              fmt::format("Choose less than {:.4g} Hz", 0.5 * rate_hz));
}

}  // namespace

std::complex<double> FilterDesign::response(double frequency_hz) const {
  const Complex back = std::polar(1.0, -2.0 * kPi * frequency_hz / rate_hz);
  Complex gain = 0.0;
  for (int i = 0; i < average; ++i) gain = gain * back + 1.0 / average;
  for (const Biquad& s : sections)
    gain *= (s.b0 + back * (s.b1 + back * s.b2)) / (1.0 + back * (s.a1 + back * s.a2));
  return gain;
}

double FilterDesign::delayS() const {
  double samples = 0.5 * (average - 1);
  for (const Biquad& s : sections)
    samples +=
        (s.b1 + 2.0 * s.b2) / (s.b0 + s.b1 + s.b2) - (s.a1 + 2.0 * s.a2) / (1.0 + s.a1 + s.a2);
  return samples == 0.0 ? 0.0 : samples / rate_hz;
}

std::optional<double> FilterDesign::halfPowerHz() const {
  const auto passes = [&](double frequency_hz) { return std::norm(response(frequency_hz)) > 0.5; };
  constexpr int kSteps = 8192;
  for (int i = 1; i <= kSteps; ++i) {
    double high = 0.5 * rate_hz * i / kSteps;
    if (passes(high)) continue;
    double low = 0.5 * rate_hz * (i - 1) / kSteps;
    for (int halving = 0; halving < 30; ++halving) {
      const double middle = 0.5 * (low + high);
      (passes(middle) ? low : high) = middle;
    }
    return high;
  }
  return std::nullopt;
}

FilterDesign designFilter(const Params::Prefilter& params, double rate_hz) {
  FilterDesign design{rate_hz};
  if (params.low_pass == LowPass::kMovingAverage) {
    design.average = params.average_samples;
  } else if (params.low_pass != LowPass::kOff) {
    requireBelowNyquist("prefilter.cutoff_hz", params.cutoff_hz, rate_hz);
    design.sections = lowPassSections(params, rate_hz);
  }
  if (params.notch_hz > 0.0) {
    requireBelowNyquist("prefilter.notch_hz", params.notch_hz, rate_hz);
    requireBelowNyquist("prefilter.notch_width_hz", params.notch_width_hz, rate_hz);
    design.sections.push_back(notchSection(params, rate_hz));
  }
  if (!std::ranges::all_of(design.sections, isStable)) {
    throw Error({"prefilter"},
                "the filter is unstable: in single precision a pole reaches the unit circle",
                "Move the cut-off and the notch away from zero and from Nyquist, or ask for less "
                "attenuation");
  }
  if (design.delayS() > kLongestDelayS) {
    throw Error(
        {"prefilter"}, fmt::format("the filter delays the IMU by {:.2f} s", design.delayS()),
        fmt::format(
            "Keep that under {} s with a higher cut-off, less attenuation or a narrower notch",
            kLongestDelayS));
  }
  if (params.output_rate_hz > 0.0) {
    constexpr double kSlowestOutputHz = 10.0;
    if (params.output_rate_hz < kSlowestOutputHz) {
      throw Error(
          {"prefilter.output_rate_hz"},
          fmt::format("{:g} Hz is too slow to follow a flight", params.output_rate_hz),
          fmt::format("Choose at least {} Hz, or 0 to keep every sample", kSlowestOutputHz));
    }
    // Allow 2%, since an IMU with a nominal 1200 Hz may run at 1190 Hz.
    design.decimation = std::max(1, static_cast<int>(1.02 * rate_hz / params.output_rate_hz));
  }
  return design;
}

}  // namespace boresight
