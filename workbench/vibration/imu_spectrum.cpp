#include "workbench/vibration/imu_spectrum.h"

#include <bit>

#include <fmt/format.h>
#include <unsupported/Eigen/FFT>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr double kSegmentS = 0.3;
constexpr Nanoseconds kMostSegments = 320;
/// Below this a peak may be the flight itself.
constexpr double kLowestVibrationHz = 15.0;
constexpr double kPeakOverNoise = 10.0;
/// A lower cutoff would distort a multirotor's own motion.
constexpr double kLowestCutoffHz = 35.0;

/// One segment's periodogram, summed over the axes, with the mean removed and a Hann window.
Eigen::ArrayXd segmentDensity(std::span<const ImuSample> samples, Vector3d ImuSample::* sensor,
                              double rate_hz, Eigen::FFT<double>& fft) {
  const auto count = std::ssize(samples);
  const Eigen::ArrayXd window =
      Eigen::ArrayXd::LinSpaced(count + 1, 0.0, kPi).head(count).sin().square();
  Eigen::ArrayXd power = Eigen::ArrayXd::Zero(count / 2 + 1);
  Eigen::ArrayXd values(count);
  Eigen::ArrayXcd bins(count);
  for (int axis = 0; axis < 3; ++axis) {
    for (Eigen::Index i = 0; i < count; ++i) values[i] = (samples[i].*sensor)[axis];
    values = window * (values - values.mean());
    fft.fwd(bins.data(), values.data(), count);
    power += bins.head(power.size()).abs2();
  }
  return 2.0 * power / (rate_hz * window.square().sum());
}

Eigen::ArrayXd usualDensity(const Eigen::ArrayXXf& spectrogram) {
  const Eigen::VectorXf powers = spectrogram.colwise().sum();
  const float loudest = quantile(std::vector(powers.begin(), powers.end()), 0.95);
  const Eigen::VectorXf kept = (powers.array() > 0.0F && powers.array() <= loudest).cast<float>();
  return (spectrogram.matrix() * kept / std::max(kept.sum(), 1.0F)).cast<double>();
}

}  // namespace

ImuSpectrum measureSpectrum(const Log& log) {
  const Stream* imu = log.index().find(StreamKind::kImu);
  if (imu == nullptr)
    throw Error({log.index().name}, "the log has no IMU samples",
                "Add them, or the autopilot's log");
  const double rate_hz = std::clamp(log.imuTiming().rate_hz, 1.0, 1e5);
  const std::size_t length =
      std::bit_ceil(std::max<std::size_t>(128, static_cast<std::size_t>(kSegmentS * rate_hz)));
  const Nanoseconds span = fromSeconds(1.2 * static_cast<double>(length) / rate_hz);
  const Nanoseconds room = imu->last - imu->first - span;
  const Nanoseconds wanted = std::clamp<Nanoseconds>(2 * room / span, 1, kMostSegments);

  ImuSpectrum spectrum{rate_hz, imu->first, imu->last, {}, {}};
  for (Eigen::ArrayXXf& spectrogram : spectrum.spectrograms)
    spectrogram.setZero(static_cast<Eigen::Index>(length / 2 + 1), wanted);
  Eigen::FFT<double> fft;
  bool any = false;
  for (Eigen::Index column = 0; column < wanted; ++column) {
    const Nanoseconds from =
        imu->first + std::max<Nanoseconds>(room, 0) / std::max<Nanoseconds>(wanted - 1, 1) * column;
    const std::vector<ImuSample> samples = log.readImu(from, from + span);
    if (samples.size() < length) continue;  // A dropout stays dark.
    any = true;
    spectrum.spectrograms[0].col(column) =
        segmentDensity(std::span(samples).first(length), &ImuSample::gyro, rate_hz, fft)
            .cast<float>();
    spectrum.spectrograms[1].col(column) =
        segmentDensity(std::span(samples).first(length), &ImuSample::accel, rate_hz, fft)
            .cast<float>();
  }
  if (!any)
    throw Error(
        {log.index().name},
        fmt::format("the IMU never has {} samples in a row, which a spectrum needs", length),
        "Record for longer");
  std::ranges::transform(spectrum.spectrograms, spectrum.densities.begin(), usualDensity);
  return spectrum;
}

Eigen::ArrayXd aliasedDensity(const ImuSpectrum& spectrum, ImuSensor sensor,
                              const FilterDesign& design, bool filtered) {
  const Eigen::ArrayXd& density = spectrum.density(sensor);
  const double step_hz = spectrum.frequencyHz(1);
  const double output_hz = spectrum.rate_hz / design.decimation;
  Eigen::ArrayXd folded = Eigen::ArrayXd::Zero(std::lround(0.5 * output_hz / step_hz) + 1);
  for (Eigen::Index bin = folded.size(); bin < density.size(); ++bin) {
    const double frequency_hz = spectrum.frequencyHz(bin);
    folded[std::min(folded.size() - 1,
                    std::lround(std::abs(std::remainder(frequency_hz, output_hz)) / step_hz))] +=
        density[bin] * (filtered ? std::norm(design.response(frequency_hz)) : 1.0);
  }
  return folded;
}

double aliasedRms(const ImuSpectrum& spectrum, ImuSensor sensor, const FilterDesign& design,
                  bool filtered) {
  return std::sqrt(aliasedDensity(spectrum, sensor, design, filtered).sum() *
                   spectrum.frequencyHz(1));
}

std::vector<VibrationPeak> findPeaks(const ImuSpectrum& spectrum) {
  Eigen::ArrayXd excess = Eigen::ArrayXd::Zero(spectrum.spectrograms[0].rows());
  for (const ImuSensor sensor : {ImuSensor::kGyroscope, ImuSensor::kAccelerometer}) {
    const Eigen::ArrayXd& density = spectrum.density(sensor);
    excess = excess.max(
        density / std::max(quantile(std::vector(density.begin(), density.end()), 0.2), 1e-30));
  }
  std::vector<VibrationPeak> peaks;
  double valley =
      // The running minimum is the baseline, since the flight's own spectrum falls away from 0 Hz.
      INFINITY;
  bool inside = false;
  for (Eigen::Index bin = 1; bin < excess.size(); ++bin) {
    const double frequency_hz = spectrum.frequencyHz(bin);
    valley = std::min(valley, std::max(excess[bin], 1.0));
    const bool stands_out =
        frequency_hz >= kLowestVibrationHz && excess[bin] > kPeakOverNoise * valley;
    if (stands_out && !inside) peaks.push_back({.low_hz = spectrum.frequencyHz(bin - 1)});
    inside = stands_out;
    if (!inside) continue;
    VibrationPeak& peak = peaks.back();
    peak.high_hz = spectrum.frequencyHz(bin + 1);
    if (const double height_db = 10.0 * std::log10(excess[bin]); height_db > peak.height_db)
      std::tie(peak.frequency_hz, peak.height_db) = std::pair(frequency_hz, height_db);
  }
  return peaks;
}

FilterProposal proposeFilter(const ImuSpectrum& spectrum, const Params::Prefilter& current) {
  std::vector<VibrationPeak> peaks = findPeaks(spectrum);
  FilterProposal proposal{Params().prefilter, "No single frequency stands out from the noise."};
  proposal.params.even_stamps = current.even_stamps;
  if (spectrum.rate_hz < 150.0) {
    proposal.reason = fmt::format(
        "At {:.3g} Hz this log is too slow to show the rotors' vibration; record the IMU at its "
        "full rate.",
        spectrum.rate_hz);
  }
  Params::Prefilter& filter = proposal.params;
  filter.output_rate_hz = current.output_rate_hz;
  if (!peaks.empty()) {
    std::vector<std::string> names;
    for (const VibrationPeak& peak : std::span(peaks).first(std::min<std::size_t>(peaks.size(), 4)))
      names.push_back(fmt::format("{:.0f} Hz ({:.0f} dB)", peak.frequency_hz, peak.height_db));
    proposal.reason = fmt::format("Vibration at {}.", joinNames(names));
  }
  if (!peaks.empty() && peaks.front().high_hz < kLowestCutoffHz + 10.0) {
    filter.notch_hz = std::round(std::min(peaks.front().frequency_hz, 0.48 * spectrum.rate_hz));
    filter.notch_width_hz =
        std::round(std::min(peaks.front().high_hz - peaks.front().low_hz, 0.2 * spectrum.rate_hz));
    proposal.reason +=
        " The lowest is too near the flight's own motion for a low-pass, and gets a notch.";
    peaks.erase(peaks.begin());
  }

  double edge_hz = peaks.empty() ? INFINITY : std::max(peaks.front().low_hz, kLowestCutoffHz);
  if (const FilterDesign thinned = designFilter(filter, spectrum.rate_hz); thinned.decimation > 1)
    edge_hz = std::min(edge_hz, 0.5 * thinned.outputRateHz() + 0.01);
  if (edge_hz >= 0.49 * spectrum.rate_hz) return proposal;
  filter.low_pass = LowPass::kChebyshev2;
  filter.cutoff_hz = std::min(std::floor(edge_hz), 2000.0);
  for (const VibrationPeak& peak : peaks)
    filter.stop_band_db = std::clamp(std::ceil(peak.height_db), filter.stop_band_db, 60.0);
  // A deeper stop band needs a steeper slope to leave the same pass band.
  filter.order = static_cast<int>(std::lround(filter.stop_band_db / 10.0));
  proposal.reason += fmt::format(
      " The stop band begins at {:g} Hz, below {}.", filter.cutoff_hz,
      !peaks.empty() && edge_hz >= peaks.front().low_hz ? "that" : "all that would alias");
  return proposal;
}

}  // namespace boresight
