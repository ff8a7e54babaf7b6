#include "workbench/vibration/imu_stress.h"

#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Racing manoeuvres stay below this.
constexpr double kImpactMS2 = 8.0 * kGravity;
/// The RMS vibration that a tenth of the log must exceed. EuRoC's hexacopter has about a quarter of
/// it.
constexpr double kStrongVibrationMS2 = 0.5 * kGravity;
/// What differs from the mean over this time is vibration, and not the flight's own motion.
constexpr Nanoseconds kMotionSpan = 60 * kMillisecond;
constexpr Nanoseconds kMostStressPieces = 1000;

struct StressPiece {
  double rms = 0.0;
  double peak = 0.0;
  /// The highest force that two samples in a row have exceeded, which a lone spike does not.
  double lasting_peak = 0.0;
};

StressPiece stressOf(std::span<const ImuSample> samples) {
  StressPiece piece;
  std::vector<double> mean_squares;
  for (std::size_t first = 0, end = 0; first < samples.size(); first = end) {
    Vector3d sum = Vector3d::Zero();
    for (; end < samples.size() && samples[end].time < samples[first].time + kMotionSpan; ++end)
      sum += samples[end].accel;
    double own = 0.0;
    for (std::size_t i = first; i < end; ++i) {
      own += (samples[i].accel - sum / static_cast<double>(end - first)).squaredNorm();
      piece.peak = std::max(piece.peak, samples[i].accel.norm());
      if (i > 0)
        piece.lasting_peak = std::max(
            piece.lasting_peak, std::min(samples[i].accel.norm(), samples[i - 1].accel.norm()));
    }
    mean_squares.push_back(own / static_cast<double>(end - first));
  }
  // The median, since a spike or an impact is no vibration.
  piece.rms = std::sqrt(median(mean_squares));
  return piece;
}

}  // namespace

ImuStress measureStress(const Log& log, double to_m_s2) {
  const Stream* imu = log.index().find(StreamKind::kImu);
  if (imu == nullptr) return {};
  Curve vibration{"RMS vibration", 0};
  Curve peaks{"peak", 1};
  std::vector<double> levels;
  Vector2d impact = Vector2d::Zero();
  const Nanoseconds length = std::max(kSecond / 2, (imu->last - imu->first) / kMostStressPieces);
  for (Nanoseconds from = imu->first; from <= imu->last; from += length) {
    std::vector<ImuSample> samples = log.readImu(from, from + length);
    std::erase_if(samples, [](const ImuSample& sample) { return !sample.accel.allFinite(); });
    if (samples.empty()) continue;
    const StressPiece piece = stressOf(samples);
    const double time_s = toSeconds(from - imu->first);
    vibration.points.emplace_back(time_s, levels.emplace_back(to_m_s2 * piece.rms));
    peaks.points.emplace_back(time_s, to_m_s2 * piece.peak);
    if (to_m_s2 * piece.lasting_peak > kImpactMS2 && peaks.points.back().y() > impact.y())
      impact = peaks.points.back();
  }
  ImuStress stress{{}, {"The accelerometer, m/s²", "s", {vibration, peaks}}};
  if (imu->clipped > 0)
    stress.findings.push_back(
        {Severity::kWarning, "imu_saturation",
         fmt::format(
             "{} has flagged {} of its samples as clipped. Damp its mount, or widen its range.",
             imu->name, imu->clipped)});
  if (impact.y() > 0.0)
    stress.findings.push_back({Severity::kWarning, "impact",
                               fmt::format("{} shows an impact of {:.0f} m/s², {:.0f} s after its "
                                           "start. Check that no camera has moved.",
                                           imu->name, impact.y(), impact.x())});
  if (const double level = quantile(levels, 0.9); level > kStrongVibrationMS2)
    stress.findings.push_back(
        {Severity::kWarning, "vibration",
         fmt::format("{} vibrates by {:.1f} m/s² RMS or more in a tenth of the log. Balance the "
                     "propellers, and "
                     "damp its mount; a filter cannot undo what has aliased or clipped.",
                     imu->name, level)});
  return stress;
}

}  // namespace boresight
