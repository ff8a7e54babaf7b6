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
  /// A row for each frequency from zero to Nyquist, and a column for each of even stretches of
  /// time.
  std::array<Eigen::ArrayXXf, 2> spectrograms;
  /// Their means over time (Welch), without the loudest twentieth: one hard landing would hide all.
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
  /// Between these it stands out from the noise.
  double low_hz = 0.0;
  double high_hz = 0.0;
  double height_db = 0.0;
};

/// In either sensor, above the frequencies of flight itself; the lowest first.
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
