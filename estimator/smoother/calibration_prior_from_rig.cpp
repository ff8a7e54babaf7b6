// Builds a CalibrationPrior from what a rig states about its values.
#include <algorithm>

#include "core/base/statistics.h"
#include "core/params/params.h"
#include "core/rig/rig.h"
#include "estimator/smoother/calibration_prior.h"

namespace boresight {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// The time offset between cameras if the rig states no deviation. Most cameras share a trigger.
constexpr double kOwnOffsetS = 5e-5;
/// The drift between two quartz clocks, and between two sensors that share one clock.
constexpr double kWideDrift = 3e-4;
constexpr double kNoDrift = 1e-7;
constexpr double kNoJitterShare = 1e-3;
/// The radial error at the image's corner, for a good lens model and for a wrong one.
constexpr double kUsualRadialPx = 0.5;
constexpr double kWideRadialPx = 3.0;
/// The standard deviations of an uncalibrated gyroscope's scale and misalignment, and of both once
/// calibrated. They have no slab, because it would absorb the error of a rotated camera.
constexpr double kUsualGyroScale = 0.005;
constexpr double kUsualGyroMisalignment = 0.002;
constexpr double kCalibratedGain = 0.001;
/// The IMU's own axes are aligned to about this, however well the cameras' relative poses are
/// known.
constexpr double kImuAlignmentRad = 0.1 * kDegree;
/// A stated deviation is raised to at least this fraction of the wide one, so that the prior is
/// invertible.
constexpr double kLeastShare = 1e-4;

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

/// The standard deviation that the rig states, in the correction's unit.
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

/// The Jacobian of all corrections with respect to an error of the IMU's clock, attitude or
/// position.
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
    // The cameras rotate as a rigid body about the first camera.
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

CalibrationPrior::CalibrationPrior(const Rig& rig, const Params& params)
    : spike_covariance_(MatrixXd::Zero(calibrationSize(rig.cameras.size()),
                                       calibrationSize(rig.cameras.size()))) {
  for (const CameraValue value : kCameraValues) addValue(value, rig, params);
  addUnstated(rig.cameras.size());
  const bool calibrated = rig.imu && rig.imu->correction;
  Matrix3d gains = Matrix3d::Constant(calibrated ? kCalibratedGain : kUsualGyroMisalignment);
  if (!calibrated) gains.diagonal().setConstant(kUsualGyroScale);
  spike_covariance_.diagonal().tail<kGyroGainsSize>() = gains.cwiseAbs2().reshaped();
  invert();
  widest_information_ = widest().information_;
}

void CalibrationPrior::addValue(CameraValue value, const Rig& rig, const Params& params) {
  const std::size_t count = rig.cameras.size();
  // The deviation that all cameras state against the IMU is treated as one shared error: a stereo
  // baseline is known far better than either camera's lever arm.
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
    spike_covariance_ += square(own) * root * root.transpose();
    // A lens model's errors make one camera seem shifted against another.
    if (count > 1 || !isAgainstImu(value))
      slabs_.push_back(
          {wide * root, value == CameraValue::kPosition ? kModelError[value] / wide : 0.0});
  }
  if (!isAgainstImu(value)) return;

  const MatrixXd root = sharedError(value, rig);
  const double wide = wideDeviation(value, rig.cameras.front());
  // An offset that nobody has measured is as likely to be tens of milliseconds as none.
  if (value == CameraValue::kTimeOffset && shared == 0.0) shared = wide;
  if (value == CameraValue::kRotation && shared == 0.0) shared = kImuAlignmentRad;
  spike_covariance_ += square(shared) * root * root.transpose();
  slabs_.push_back({wide * root});
}

void CalibrationPrior::addUnstated(std::size_t cameras) {
  for (const auto& [part, none, wide] : {std::tuple(kClockDrift, kNoDrift, kWideDrift),
                                         std::tuple(kJitterShare, kNoJitterShare, 1.0),
                                         std::tuple(kRadialError, kUsualRadialPx, kWideRadialPx)}) {
    MatrixXd all = MatrixXd::Zero(calibrationSize(cameras), 1);
    for (std::size_t i = 0; i < cameras; ++i) {
      const MatrixXd root = ownError({part, 1}, i, cameras);
      spike_covariance_ += square(none) * root * root.transpose();
      all += root;
      if (cameras > 1) slabs_.push_back({wide * root});
    }
    slabs_.push_back({wide * all});
  }
}

}  // namespace boresight
