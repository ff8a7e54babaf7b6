#include "estimator/smoother/calibration_verdict.h"

namespace boresight {
namespace {

/// A start sees too little motion to tell the geometry's values apart, and may misjudge them until
/// its keyframes have left the window.
constexpr std::size_t kSettlingSolves = 12;
/// The time offset settles sooner: a wrong one from the start shows within this many solves.
constexpr std::size_t kSettlingClockSolves = 5;
/// A track's error is correlated between keyframes, so its observations carry less information than
/// independent ones would. This factor on the variance comes from the spread of simulated flights.
constexpr double kVarianceInflation = 1.8;

/// The standard deviation of a value's least certain component, in the correction's unit.
double deviationOf(CameraValue value, const Eigen::MatrixXd& covariance, std::size_t camera,
                   double elapsed_s) {
  const auto first = correctionIndex(camera) + spanOf(value).first;
  if (value != CameraValue::kTimeOffset)
    return std::sqrt(covariance.diagonal().segment(first, spanOf(value).size).maxCoeff());
  const Vector2d now(1.0, elapsed_s);
  return std::sqrt(now.dot(covariance.block<2, 2>(first, first) * now));
}

}  // namespace

CalibrationVerdict::CalibrationVerdict(const Window& window, const Eigen::MatrixXd& assumed,
                                       const ResidualSum& residuals, std::size_t trusted_solves)
    : window_(&window), trusted_solves_(trusted_solves) {
  const double variance_factor =
      kVarianceInflation *
      (residuals.expected > 0.0 ? residuals.chi_square / residuals.expected : 1.0);
  with_prior_ = window.calibration_prior->rescaled(assumed, variance_factor);
  flight_alone_ =
      window.calibration_prior->unaidedErrors(StackedCalibration(window), assumed, variance_factor);
}

void CalibrationVerdict::judge(std::size_t camera, const Camera& stated,
                               RefinedCamera& refined) const {
  const double elapsed_s = window_->frames.back().exposures[camera].stamp.elapsed_s;
  for (const CameraValue value : kCameraValues) {
    const double unit = value == CameraValue::kFocalLength ? refined.focal_px.x() : 1.0;
    const double wide = wideDeviation(value, stated);
    const double unaided =
        std::hypot(deviationOf(value, flight_alone_, camera, elapsed_s), kModelError[value]);
    // The timing priors are wide or are the rig's own, so their deviations include the prior. The
    // other priors are narrow only to make the odometry accurate, so their deviations exclude it.
    const bool of_clock = value == CameraValue::kTimeOffset || value == CameraValue::kReadout;
    refined.deviation[value] =
        of_clock ? deviationOf(value, with_prior_, camera, elapsed_s) : unit * unaided;
    const bool settled = trusted_solves_ > (value == CameraValue::kTimeOffset ? kSettlingClockSolves
                                                                              : kSettlingSolves);
    refined.moved[value] =
        settled && contradicts(value, stated, refined) &&
        std::abs(changeOf(value, stated, refined)) > kMovedShare[value] * unit * wide;
    refined.observed[value] =
        refined.moved[value] || (settled && unaided < kObservedShare[value] * wide);
  }
}

UnstatedErrors CalibrationVerdict::unstatedErrors() const {
  UnstatedErrors errors;
  if (trusted_solves_ <= kSettlingSolves) return errors;
  const auto found = [&](double value, Eigen::Index index) {
    return FoundError{value, std::sqrt(with_prior_(index, index))};
  };
  const std::vector<CameraCorrection>& corrections = window_->corrections;
  for (std::size_t i = 0; i < corrections.size(); ++i)
    errors.radial_px.push_back(
        found(corrections[i][kRadialError], correctionIndex(i) + Eigen::Index{kRadialError}));
  Eigen::Index largest = 0;
  const double gain = window_->gyro_gains.cwiseAbs().maxCoeff(&largest);
  errors.gyro_gain = found(gain, correctionIndex(corrections.size()) + largest);
  return errors;
}

}  // namespace boresight
