#include "estimator/smoother/rig_calibration.h"

#include <algorithm>

namespace boresight {
namespace {

/// A value is observed once the flight alone knows it to this share of its wide deviation.
constexpr PerCameraValue<double> kObservedShare{{0.1, 0.25, 0.3, 0.3, 0.3, 0.3}};
/// What the errors of a usual lens model leave in a value however long the flight, in the
/// correction's unit. The figures are from real flights with well calibrated rigs.
constexpr PerCameraValue<double> kModelError{{0.0, 0.0, 0.1 * kDegree, 0.005, 0.005, 1.5}};
/// A value has moved once it is this share of its wide deviation from the rig's, and significantly
/// so. Smaller changes need no attention.
constexpr PerCameraValue<double> kMovedShare{{0.1, 0.25, 0.4, 1.0, 0.33, 1.0}};
/// A start sees too little motion to tell the geometry's values apart, and may misjudge them until
/// its keyframes have left the window.
constexpr std::size_t kSettlingSolves = 12;
/// A start that has found a wrong time offset shows it by then.
constexpr std::size_t kSettlingClockSolves = 5;
/// The prior remembers a contradiction, until this many times as many solves have outweighed it.
constexpr std::size_t kSolvesPerMisfit = 8;
/// A track's error lasts from one keyframe to the next, so its sightings tell less than independent
/// ones would. This factor on the variance is from the spread of simulated flights.
constexpr double kLastingErrors = 1.8;

/// Of the least certain of a value's numbers, in the correction's unit.
double deviationOf(CameraValue value, const Eigen::MatrixXd& covariance, std::size_t camera,
                   double elapsed_s) {
  const auto first = correctionIndex(camera) + spanOf(value).first;
  if (value != CameraValue::kTimeOffset)
    return std::sqrt(covariance.diagonal().segment(first, spanOf(value).size).maxCoeff());
  const Vector2d now(1.0, elapsed_s);
  return std::sqrt(now.dot(covariance.block<2, 2>(first, first) * now));
}

}  // namespace

RigCalibration::RigCalibration(std::shared_ptr<const Rig> rig, const Params& params)
    : rig_(std::move(rig)), corrections_(rig_->cameras.size(), CameraCorrection::Zero()) {
  std::ranges::transform(rig_->cameras, std::back_inserter(mounts_), &Camera::body_from_camera);
  setParams(params);
}

void RigCalibration::setParams(const Params& params) {
  if (rig_->cameras.empty() ||
      !std::ranges::all_of(rig_->cameras, [](const Camera& c) { return c.lens.has_value(); }))
    return;
  const CalibrationPrior prior(*rig_, params);
  prior_ = std::make_shared<const CalibrationPrior>(prior_ ? prior.suspectingAs(*prior_) : prior);
}

const Pose& RigCalibration::turnMount(std::size_t camera, const Quaterniond& turn) {
  const Pose correction = mountCorrection(corrections_[camera]);
  return mounts_[camera] = mounts_[camera] * correction * Pose{turn} * correction.inverse();
}

bool RigCalibration::forget() {
  if (std::ranges::all_of(corrections_, [](const auto& found) { return found.isZero(0.0); }))
    return false;
  std::ranges::transform(rig_->cameras, mounts_.begin(), &Camera::body_from_camera);
  adopt(std::vector<CameraCorrection>(corrections_.size(), CameraCorrection::Zero()));
  return true;
}

void RigCalibration::adopt(const std::vector<CameraCorrection>& corrections) {
  corrections_ = corrections;
  refined_.clear();
  radial_errors_px_.clear();
  gyro_gain_error_ = {};
  restart();
  ++revision_;
}

void RigCalibration::doubt() {
  for (RefinedCamera& refined : refined_) refined.observed = refined.moved = {};
  radial_errors_px_.clear();
  gyro_gain_error_ = {};
}

Lens RigCalibration::lens(std::size_t camera) const {
  return correctedLens(rig_->cameras[camera].lens.value(), corrections_[camera]);
}

Exposure RigCalibration::exposure(std::size_t camera, Nanoseconds stamp,
                                  const StampTerms& terms) const {
  const Camera& stated = rig_->cameras[camera];
  const CameraCorrection& correction = corrections_[camera];
  return {mounts_[camera],
          stamp + fromSeconds(terms.timeShift(correction)),
          {},
          {stated.readout_s + correction[kReadoutChange]},
          terms,
          correction,
          0.5 * std::hypot(stated.width, stated.height)};
}

void RigCalibration::addResiduals(const ResidualSum& cameras) {
  residuals_.chi_square += cameras.chi_square;
  residuals_.expected += cameras.expected;
}

void RigCalibration::adopt(const Window& window, const Eigen::MatrixXd& assumed) {
  corrections_ = window.corrections;
  prior_ = window.calibration_prior;
  ++revision_;
  ++solves_;
  const double variance_factor =
      kLastingErrors *
      (residuals_.expected > 0.0 ? residuals_.chi_square / residuals_.expected : 1.0);
  const Eigen::MatrixXd covariance = prior_->rescaled(assumed, variance_factor);
  const Eigen::MatrixXd unaided =
      prior_->unaidedErrors(StackedCalibration(window), assumed, variance_factor);
  // Values that were fitted to sensors which contradict each other mean nothing.
  const bool agreed = window.frames.back().shake_sigma_rad < kDegree * kMostShakeDeg;
  if (!agreed) ++misfits_;
  const bool fits = agreed && kSolvesPerMisfit * misfits_ < solves_;
  refined_.resize(corrections_.size());
  for (std::size_t i = 0; i < corrections_.size(); ++i) {
    const Camera& camera = rig_->cameras[i];
    const double elapsed_s = window.frames.back().exposures[i].stamp.elapsed_s;
    const Lens found = lens(i);
    RefinedCamera& refined = refined_[i];
    refined.time_offset_s =
        toSeconds(camera.time_offset) + StampTerms{elapsed_s}.timeShift(corrections_[i]);
    refined.readout_s = camera.readout_s + corrections_[i][kReadoutChange];
    refined.body_from_camera = mounts_[i] * mountCorrection(corrections_[i]);
    refined.focal_px = Vector2d(found.parameters().data());
    refined.principal_point_px = Vector2d(&found.parameters()[2]);
    for (const CameraValue value : kCameraValues) {
      const double unit = value == CameraValue::kFocalLength ? refined.focal_px.x() : 1.0;
      const double wide = wideDeviation(value, camera);
      const double alone =
          std::hypot(deviationOf(value, unaided, i, elapsed_s), kModelError[value]);
      // The clock's priors are wide, or the rig's own. The others are narrow in order to fly well,
      // which is no reason to believe them.
      const bool of_clock = value == CameraValue::kTimeOffset || value == CameraValue::kReadout;
      refined.deviation[value] =
          of_clock ? deviationOf(value, covariance, i, elapsed_s) : unit * alone;
      const bool settled =
          fits &&
          solves_ > (value == CameraValue::kTimeOffset ? kSettlingClockSolves : kSettlingSolves);
      refined.moved[value] =
          settled && contradicts(value, camera, refined) &&
          std::abs(changeOf(value, camera, refined)) > kMovedShare[value] * unit * wide;
      refined.observed[value] =
          refined.moved[value] || (settled && alone < kObservedShare[value] * wide);
    }
  }
  radial_errors_px_.clear();
  gyro_gain_error_ = {};
  if (solves_ <= kSettlingSolves || !fits) return;
  const auto found = [&](double value, Eigen::Index index) {
    return FoundError{value, std::sqrt(covariance(index, index))};
  };
  for (std::size_t i = 0; i < corrections_.size(); ++i)
    radial_errors_px_.push_back(
        found(corrections_[i][kRadialError], correctionIndex(i) + Eigen::Index{kRadialError}));
  Eigen::Index largest = 0;
  const double gain = window.gyro_gains.cwiseAbs().maxCoeff(&largest);
  gyro_gain_error_ = found(gain, correctionIndex(corrections_.size()) + largest);
}

}  // namespace boresight
