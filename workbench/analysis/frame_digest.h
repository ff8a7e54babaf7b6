#pragma once

#include <array>
#include <optional>
#include <vector>

#include "estimator/report.h"
#include "workbench/analysis/refinement.h"

namespace boresight {

/// Prediction errors are counted in logarithmic bins from 0.01 to 100 px. The first and last bins
/// also take everything beyond that range.
inline constexpr int kPredictionBinsPerDecade = 4;
inline constexpr double kFirstPredictionBinPx = 0.01;
inline constexpr std::size_t kPredictionBins = 16;

/// The few numbers of a report that are plotted over a whole flight. NaN where there is none.
struct FrameDigest {
  FrameDigest() = default;
  explicit FrameDigest(const FrameReport& report);

  struct CameraDigest {
    float features;
    float prediction_px;
    float fast_threshold;
    float comparisons;
  };

  /// The state's time. Unlike the frame's stamp, it moves with the estimated time offset.
  Nanoseconds time = 0;
  std::optional<NavState> state;
  Refinements refined;
  std::vector<CameraDigest> cameras;
  std::array<std::uint16_t, kPredictionBins> prediction_counts{};
  double reprojection_px = NAN;
  double parallax_deg = NAN;
  double turn_rad_s = NAN;
  double vibration_m_s2 = NAN;
  double imu_gap_ms = NAN;
  double gyro_noise_factor = NAN;
  double accel_noise_factor = NAN;
  /// The square roots of the traces of the position and attitude covariances.
  double position_sigma_m = NAN;
  double attitude_sigma_deg = NAN;
  double ms = NAN;
  StageTimes times;
  AidReport range;
  AidReport barometer;
  AidReport heading;
  std::optional<StampedPose> output;  ///< The output filter's last pose.
  OutputCorrection output_correction;
  std::optional<NoiseCheck> noise_check;
  std::optional<FusionReport> fusion;
  std::optional<ObserverReport> observer;
  ImageFlow flow;
};

}  // namespace boresight
