#include "estimator/smoother/calibration_prior.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "core/rig/rig.h"
#include "core/params/params.h"

namespace boresight {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The logarithms of the Bayes factors at which a suspicion is taken up, and dropped again.
/// They are high because the errors of real features last, which overstates any evidence.
constexpr double kTakenFrom = 8.0;
constexpr double kDroppedBelow = 4.0;

/// Between cameras of which the rig states nothing: most are triggered together.
constexpr double kOwnOffsetS = 5e-5;
/// A quartz clock against another, and the drift of two that share one.
constexpr double kWideDrift = 3e-4;
constexpr double kNoDrift = 1e-7;
constexpr double kNoJitterShare = 1e-3;
/// What a lens model leaves in the image's corner, and what a wrong one does.
constexpr double kUsualRadialPx = 0.5;
constexpr double kWideRadialPx = 3.0;
/// Of a gyroscope's scale and its axes' misalignment as they come, and of both once calibrated.
/// They are never suspected of more: they would then take the blame for a turned camera.
constexpr double kUsualGyroScale = 0.005;
constexpr double kUsualGyroMisalignment = 0.002;
constexpr double kCalibratedGain = 0.001;
/// An IMU's own axes are square to about this, whatever the cameras' poses against each other.
constexpr double kImuAlignmentRad = 0.1 * kDegree;
/// No stated deviation is taken to be a smaller share of the wide one, so that the prior has an
/// inverse.
constexpr double kLeastShare = 1e-4;

MatrixXd inverseOf(const MatrixXd& matrix) {
  return matrix.llt().solve(MatrixXd::Identity(matrix.rows(), matrix.cols()));
}

/// Of a posterior's covariance P under a prior of information W, the part P W P is the prior's and
/// the rest is the measurements'.
MatrixXd withNoiseScaled(const MatrixXd& covariance, const MatrixXd& prior_information,
                         double variance_factor) {
  return variance_factor * covariance +
         (1.0 - variance_factor) * covariance * prior_information * covariance;
}

/// No suspicion has more than three numbers.
using SmallMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 3, 3>;
using SmallVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 3, 1>;

/// What the flight's data say along a suspicion: R'A R and b, as given at reconsidered().
struct Evidence {
  Evidence(const MatrixXd& root, const MatrixXd& all_precision, const VectorXd& all_slope)
      : precision(root.cols(), root.cols()), slope(root.transpose().lazyProduct(all_slope)) {
    // Most of a root's rows are zero.
    precision.setZero();
    for (Index row = 0; row < root.rows(); ++row) {
      if (!root.row(row).isZero(0.0))
        precision += SmallVector(root.transpose().lazyProduct(all_precision.col(row)))
                         .lazyProduct(root.row(row));
    }
  }

  /// Of I + s R'A R.
  [[nodiscard]] Eigen::LLT<SmallMatrix> factors(double s) const {
    return Eigen::LLT<SmallMatrix>(SmallMatrix::Identity(slope.size(), slope.size()) +
                                   s * precision);
  }
  /// The logarithm of the factor on the likelihood for adding s R R'.
  [[nodiscard]] double logLikelihoodRatio(double s) const {
    if (s == 0.0) return 0.0;
    const Eigen::LLT<SmallMatrix> spread = factors(s);
    return 0.5 * s * SmallVector(spread.matrixL().solve(slope)).squaredNorm() -
           spread.matrixLLT().diagonal().array().log().sum();
  }
  /// Makes it what it would be under a prior that lacks the suspicion. False if rounding forbids.
  [[nodiscard]] bool withdraw() {
    const Eigen::LLT<SmallMatrix> spread = factors(-1.0);
    if (spread.info() != Eigen::Success) return false;
    precision = spread.solve(precision).eval();
    slope = spread.solve(slope).eval();
    return true;
  }

  SmallMatrix precision;
  SmallVector slope;
};

/// A camera's own deviation where the rig states none.
double usualDeviation(CameraValue value, const Params& params) {
  switch (value) {
    case CameraValue::kTimeOffset:
      return kOwnOffsetS;
    case CameraValue::kReadout:
      return 1e-3 * params.calibration.readout_ms;
    case CameraValue::kRotation:
      return kDegree * params.start.camera_turn_deg;
    case CameraValue::kPosition:
      return 1e-3 * params.calibration.position_mm;
    case CameraValue::kFocalLength:
      return 0.01 * params.start.focal_error_percent;
    case CameraValue::kPrincipalPoint:
      break;
  }
  return params.calibration.principal_point_px;
}

/// In the correction's unit.
std::optional<double> statedDeviation(CameraValue value, const Camera& camera) {
  const std::optional<double> stated = camera.provenance[value].deviation;
  if (!stated) return std::nullopt;
  const double scale =
      value == CameraValue::kFocalLength ? camera.lens.value().parameters()[0] : 1.0;
  return std::max(*stated / scale, kLeastShare * wideDeviation(value, camera));
}

/// Whether the value is measured against the IMU, whose own error all cameras then share.
bool isAgainstImu(CameraValue value) {
  return value == CameraValue::kTimeOffset || value == CameraValue::kRotation ||
         value == CameraValue::kPosition;
}

/// The corrections by an error of the IMU's clock, attitude or position.
MatrixXd sharedError(CameraValue value, const Rig& rig) {
  const auto [first, size] = spanOf(value);
  MatrixXd root = MatrixXd::Zero(calibrationSize(rig.cameras.size()), size);
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    const auto& [rotation, translation] = rig.cameras[i].body_from_camera;
    const Matrix3d camera_from_body = rotation.conjugate().toRotationMatrix();
    if (size == 1) {
      root(correctionIndex(i) + first, 0) = 1.0;
    } else {
      root.middleRows<3>(correctionIndex(i) + first) = camera_from_body;
    }
    // The cameras turn as one, about the first.
    if (value == CameraValue::kRotation)
      root.middleRows<3>(correctionIndex(i) + Index{kCameraShift}) =
          -camera_from_body * skew(translation - rig.cameras[0].body_from_camera.translation);
  }
  return root;
}

MatrixXd ownError(CorrectionSpan span, std::size_t camera, std::size_t cameras) {
  MatrixXd root = MatrixXd::Zero(calibrationSize(cameras), span.size);
  root.middleRows(correctionIndex(camera) + span.first, span.size).setIdentity();
  return root;
}

}  // namespace

CorrectionSpan spanOf(CameraValue value) {
  constexpr PerCameraValue<CorrectionSpan> kSpans{{{{kClockOffset, 1},
                                                    {kReadoutChange, 1},
                                                    {kCameraTurn, 3},
                                                    {kCameraShift, 3},
                                                    {kZoom, 1},
                                                    {kCentreShift, 2}}}};
  return kSpans[value];
}

double wideDeviation(CameraValue value, const Camera& camera) {
  const PerCameraValue<double> deviations{
      {0.05, 0.02, 1.5 * kDegree, 0.03, 0.03, 0.01 * camera.width}};
  return deviations[value];
}

CalibrationPrior::CalibrationPrior(std::size_t cameras, const CameraCorrection& deviations,
                                   double gain_deviation)
    : trusting_(MatrixXd::Zero(calibrationSize(cameras), calibrationSize(cameras))) {
  trusting_.diagonal() << deviations.cwiseAbs2().replicate(static_cast<Index>(cameras), 1),
      GyroGains::Constant(square(gain_deviation));
  invert();
  widest_information_ = information_;
}

CalibrationPrior::CalibrationPrior(const Rig& rig, const Params& params)
    : trusting_(MatrixXd::Zero(calibrationSize(rig.cameras.size()),
                               calibrationSize(rig.cameras.size()))) {
  for (const CameraValue value : kCameraValues) addValue(value, rig, params);
  addUnstated(rig.cameras.size());
  const bool calibrated = rig.imu && rig.imu->correction;
  Matrix3d gains = Matrix3d::Constant(calibrated ? kCalibratedGain : kUsualGyroMisalignment);
  if (!calibrated) gains.diagonal().setConstant(kUsualGyroScale);
  trusting_.diagonal().tail<kGyroGainsSize>() = gains.cwiseAbs2().reshaped();
  invert();
  widest_information_ = widest().information_;
}

void CalibrationPrior::addValue(CameraValue value, const Rig& rig, const Params& params) {
  const std::size_t count = rig.cameras.size();
  // What every camera states against the IMU is mostly the IMU's error: a stereo baseline is known
  // far better than either camera's lever arm.
  double shared = isAgainstImu(value) ? INFINITY : 0.0;
  for (const Camera& camera : rig.cameras)
    shared = std::min(shared, statedDeviation(value, camera).value_or(0.0));

  for (std::size_t i = 0; i < count; ++i) {
    const Camera& camera = rig.cameras[i];
    const bool typed = camera.provenance[value].source == ValueSource::kTyped;
    const double wide = wideDeviation(value, camera);
    double own = typed ? wide : usualDeviation(value, params);
    if (const std::optional<double> stated = statedDeviation(value, camera)) {
      own = std::max(std::sqrt(square(*stated) - square(shared)),
                     count == 1 ? 0.01 * *stated : std::min(*stated, own));
    }
    const MatrixXd root = ownError(spanOf(value), i, count);
    trusting_ += square(own) * root * root.transpose();
    // A lens model's errors make one camera seem shifted against another.
    if (count > 1 || !isAgainstImu(value))
      suspicions_.push_back(
          {wide * root, value == CameraValue::kPosition ? kModelError[value] / wide : 0.0});
  }
  if (!isAgainstImu(value)) return;

  const MatrixXd root = sharedError(value, rig);
  const double wide = wideDeviation(value, rig.cameras.front());
  // An offset that nobody has measured is as likely to be tens of milliseconds as none.
  if (value == CameraValue::kTimeOffset && shared == 0.0) shared = wide;
  if (value == CameraValue::kRotation && shared == 0.0) shared = kImuAlignmentRad;
  trusting_ += square(shared) * root * root.transpose();
  suspicions_.push_back({wide * root});
}

void CalibrationPrior::addUnstated(std::size_t cameras) {
  for (const auto& [part, none, wide] : {std::tuple(kClockDrift, kNoDrift, kWideDrift),
                                         std::tuple(kJitterShare, kNoJitterShare, 1.0),
                                         std::tuple(kRadialError, kUsualRadialPx, kWideRadialPx)}) {
    MatrixXd all = MatrixXd::Zero(calibrationSize(cameras), 1);
    for (std::size_t i = 0; i < cameras; ++i) {
      const MatrixXd root = ownError({part, 1}, i, cameras);
      trusting_ += square(none) * root * root.transpose();
      all += root;
      if (cameras > 1) suspicions_.push_back({wide * root});
    }
    suspicions_.push_back({wide * all});
  }
}

void CalibrationPrior::invert() {
  MatrixXd covariance = trusting_;
  for (const Suspicion& suspicion : suspicions_) {
    if (suspicion.taken) covariance += suspicion.root * suspicion.root.transpose();
  }
  information_ = inverseOf(covariance);
}

CalibrationPrior CalibrationPrior::widest() const {
  CalibrationPrior result = *this;
  for (Suspicion& suspicion : result.suspicions_) suspicion.taken = true;
  result.invert();
  return result;
}

CalibrationPrior CalibrationPrior::suspectingAs(const CalibrationPrior& other) const {
  CalibrationPrior result = *this;
  for (std::size_t i = 0; i < suspicions_.size(); ++i)
    result.suspicions_[i].taken = other.suspicions_.at(i).taken;
  result.invert();
  return result;
}

MatrixXd CalibrationPrior::unaidedErrors(const VectorXd& mean, const MatrixXd& covariance,
                                         double variance_factor) const {
  const MatrixXd information = inverseOf(covariance);
  const MatrixXd unaided = inverseOf(information - information_ + widest_information_);
  const VectorXd shift = unaided * (information * mean) - mean;
  return withNoiseScaled(unaided, widest_information_, variance_factor) + shift * shift.transpose();
}

MatrixXd CalibrationPrior::rescaled(const MatrixXd& covariance, double variance_factor) const {
  return withNoiseScaled(covariance, information_, variance_factor);
}

// With the prior's information W and the posterior (m, P), the flight's data have the precision
// A = W - W P W about the prior's mean, and the slope a = W m. Adding s R R' to the prior's
// covariance, for a number s, multiplies their likelihood by
//   exp(s b' (I + s R'A R)^-1 b / 2) / sqrt(det(I + s R'A R)),  b = R'a   (Tipping and Faul, 2003).
std::optional<CalibrationPrior> CalibrationPrior::reconsidered(const VectorXd& mean,
                                                               const MatrixXd& covariance) const {
  MatrixXd precision = information_ - information_ * covariance * information_;
  VectorXd slope = information_ * mean;
  std::optional<CalibrationPrior> result;
  for (std::size_t round = 0; round < 2 * suspicions_.size(); ++round) {
    const std::vector<Suspicion>& suspicions = result ? result->suspicions_ : suspicions_;
    std::optional<std::size_t> best;
    double best_gain = 0.0;
    for (std::size_t i = 0; i < suspicions.size(); ++i) {
      const auto& [root, model_error, taken] = suspicions[i];
      Evidence evidence(root, precision, slope);
      if (taken ? !evidence.withdraw() : evidence.factors(1.0).info() != Eigen::Success) continue;
      const double log_bayes_factor = evidence.logLikelihoodRatio(1.0 + square(model_error)) -
                                      evidence.logLikelihoodRatio(square(model_error));
      const double gain = taken ? kDroppedBelow - log_bayes_factor : log_bayes_factor - kTakenFrom;
      if (gain > best_gain) std::tie(best, best_gain) = std::pair(i, gain);
    }
    if (!best) break;

    const Suspicion& chosen = suspicions[*best];
    const double sign = chosen.taken ? -1.0 : 1.0;
    const MatrixXd pulled = precision * chosen.root;
    const MatrixXd weighted =
        sign * Evidence(chosen.root, precision, slope).factors(sign).solve(pulled.transpose());
    slope -= weighted.transpose() * (chosen.root.transpose() * slope);
    precision -= pulled * weighted;
    if (!result) result = *this;
    result->suspicions_[*best].taken = !result->suspicions_[*best].taken;
  }
  if (result) result->invert();
  return result;
}

}  // namespace boresight
