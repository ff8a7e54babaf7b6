#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/inertial/mean_rates.h"
#include "io/sync/camera_turn.h"

namespace boresight {

// Two sensors on one rigid body turn alike, which reveals the offset between their clocks. Every
// such alignment searches in the same way: it scores a range of offsets, takes the highest peaks,
// and refines each with a model of its two sensors. The models are in this folder's other files.

/// How well two signals agree if `offset` is added to the stamps of the one that is being placed.
struct OffsetScore {
  Nanoseconds offset = 0;
  double score = 0.0;  ///< Higher is better. NaN where the signals share too little time.
};
using OffsetCurve = std::vector<OffsetScore>;

struct OffsetRange {
  Nanoseconds first;
  Nanoseconds last;
  Nanoseconds step;
};

[[nodiscard]] OffsetCurve scanOffsets(const OffsetRange& range,
                                      const std::function<double(Nanoseconds)>& score);

/// Pearson's correlation of the magnitudes of a camera's and a gyroscope's rates. A magnitude does
/// not depend on the sensor's axes, nor a correlation on its unit.
[[nodiscard]] OffsetCurve correlateRates(std::span<const CameraTurn> turns, const MeanRates& gyro,
                                         const OffsetRange& range);
/// The same for two gyroscopes, by FFT, at every offset at which they share `least_overlap`. Rates
/// are means over `window`. Since the overlap varies, the score is the correlation's significance:
/// Fisher's z over its standard deviation.
[[nodiscard]] OffsetCurve correlateRates(const MeanRates& first, const MeanRates& second,
                                         Nanoseconds window, Nanoseconds step,
                                         Nanoseconds least_overlap);

struct PeakChoice {
  std::size_t count = 1;
  Nanoseconds separation = 1;  ///< An offset nearer than this to a higher peak is part of it.
  double threshold = 0.0;      ///< A peak must score more.
};

/// The highest first. Motion that goes to and fro makes several peaks.
[[nodiscard]] std::vector<Nanoseconds> highestPeaks(OffsetCurve curve, const PeakChoice& choice);

/// Refines each of the highest peaks with `fit_near`, and returns the fits by rising `cost`.
template <typename FitNear, typename Cost>
[[nodiscard]] auto fitPeaks(const OffsetCurve& curve, const PeakChoice& choice,
                            const FitNear& fit_near, const Cost& cost) {
  std::vector<std::invoke_result_t<FitNear, Nanoseconds>> fits;
  for (const Nanoseconds peak : highestPeaks(curve, choice)) fits.push_back(fit_near(peak));
  std::ranges::stable_sort(fits, {}, cost);
  return fits;
}

}  // namespace boresight
