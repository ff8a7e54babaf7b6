#include "workbench/analysis/frame_digest.h"

#include <algorithm>

namespace boresight {

FrameDigest::FrameDigest(const FrameReport& report)
    : time(report.time),
      state(report.state),
      reprojection_px(report.reprojection_px > 0.0 ? report.reprojection_px : NAN),
      parallax_deg(report.parallax_deg),
      turn_rad_s(report.imu.turn_rad_s),
      vibration_m_s2(report.imu.accel_vibration_m_s2),
      imu_gap_ms(1e3 * report.imu_gap_s),
      gyro_noise_factor(report.imu.gyro_noise_factor),
      accel_noise_factor(report.imu.accel_noise_factor),
      ms(report.times.total()),
      times(report.times),
      range(report.range),
      barometer(report.barometer),
      heading(report.heading),
      output(report.output.empty() ? std::nullopt : std::optional(report.output.back())),
      output_correction(report.output_correction),
      noise_check(report.noise_check),
      fusion(report.fusion),
      observer(report.observer),
      flow(report.flow) {
  attitude_sigma_deg = report.attitudeSigmaRad() / kDegree;
  position_sigma_m = report.positionSigmaM();
  for (const CameraReport& camera : report.cameras) {
    refined.push_back(camera.refined);
    cameras.push_back({camera.has_image ? static_cast<float>(camera.aliveCount()) : NAN,
                       static_cast<float>(camera.predictionErrorPx().value_or(NAN)),
                       camera.fast_threshold,
                       camera.keypoints > 0 ? static_cast<float>(camera.comparisons) : NAN});
    for (const TrackReport& track : camera.tracks) {
      if (track.fate != TrackFate::kTracked) continue;
      const double bin =
          kPredictionBinsPerDecade *
          std::log10((track.position - track.predicted).norm() / kFirstPredictionBinPx);
      ++prediction_counts.at(static_cast<std::size_t>(std::clamp(bin, 0.0, kPredictionBins - 1.0)));
    }
  }
}

}  // namespace boresight
