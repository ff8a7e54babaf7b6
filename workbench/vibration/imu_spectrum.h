#pragma once

#include "core/inertial/filter_design.h"
#include "io/log/log.h"

namespace boresight {

enum class ImuSensor : std::uint8_t { kGyroscope, kAccelerometer };
inline constexpr EnumNames<ImuSensor, 2> kImuSensorNames{{"gyroscope", "accelerometer"}};

/// A log's vibration: one-sided power densities, summed over each sensor's axes.
struct ImuSpectrum {
  double rate_hz = 0.0;
  Nanoseconds first = 0;
  Nanoseconds last = 0;
  /// For each sensor: a row for each frequency from zero to Nyquist, and a column for each of a set
  /// of evenly spaced segments of the log.
  std::array<Eigen::ArrayXXf, 2> spectrograms;
  /// Welch's estimate: the mean over the segments. The loudest 5% are left out, since one hard
  /// landing would dominate it.
  std::array<Eigen::ArrayXd, 2> densities;

  [[nodiscard]] const Eigen::ArrayXXf& spectrogram(ImuSensor sensor) const {
    return spectrograms.at(static_cast<std::size_t>(sensor));
  }
  [[nodiscard]] const Eigen::ArrayXd& density(ImuSensor sensor) const {
    return densities.at(static_cast<std::size_t>(sensor));
  }
  [[nodiscard]] double frequencyHz(Eigen::Index bin) const {
    return 0.5 * rate_hz * static_cast<double>(bin) /
           static_cast<double>(spectrograms[0].rows() - 1);
  }
};

/// Throws an Error if the log has no IMU, or too little of one.
[[nodiscard]] ImuSpectrum measureSpectrum(const Log& log);

/// What decimation folds down from above its Nyquist frequency: the density in each bin below it.
/// `filtered` false leaves the filter out.
[[nodiscard]] Eigen::ArrayXd aliasedDensity(const ImuSpectrum& spectrum, ImuSensor sensor,
                                            const FilterDesign& design, bool filtered);
/// The root mean square of that, in the sensor's unit.
[[nodiscard]] double aliasedRms(const ImuSpectrum& spectrum, ImuSensor sensor,
                                const FilterDesign& design, bool filtered);

struct VibrationPeak {
  double frequency_hz = 0.0;
  /// The band in which the peak stands out from the noise.
  double low_hz = 0.0;
  double high_hz = 0.0;
  double height_db = 0.0;
};

/// The peaks of either sensor above the frequencies of the flight's own motion, lowest first.
[[nodiscard]] std::vector<VibrationPeak> findPeaks(const ImuSpectrum& spectrum);

struct FilterProposal {
  Params::Prefilter params;
  std::string reason;
};

/// A filter that takes the peaks down to the noise, and lets nothing alias at the output rate that
/// `current` asks for.
[[nodiscard]] FilterProposal proposeFilter(const ImuSpectrum& spectrum,
                                           const Params::Prefilter& current);

}  // namespace boresight
