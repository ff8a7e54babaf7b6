// Builds a CalibrationPrior from what a rig states about its values.
#include <algorithm>
#include <numeric>
#include <span>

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
/// The standard deviations of an uncalibrated gyroscope's misalignment, and of that and its scale
/// once calibrated. They have no slab, because it would absorb the error of a rotated camera.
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

/// The Jacobian of all corrections with respect to an error of clock, attitude or position that
/// those cameras have in common.
MatrixXd sharedError(CameraValue value, const Rig& rig, std::span<const std::size_t> cameras) {
  const auto [first, size] = spanOf(value);
  MatrixXd root = MatrixXd::Zero(calibrationSize(rig.cameras.size()), size);
  const Vector3d& pivot = rig.cameras[std::ranges::min(cameras)].body_from_camera.translation;
  for (const std::size_t i : cameras) {
    const auto& [rotation, translation] = rig.cameras[i].body_from_camera;
    const Matrix3d camera_from_body = rotation.conjugate().toRotationMatrix();
    if (size == 1) {
      root(correctionIndex(i) + first, 0) = 1.0;
    } else {
      root.middleRows<3>(correctionIndex(i) + first) = camera_from_body;
    }
    // The cameras rotate as a rigid body about the first of them.
    if (value == CameraValue::kRotation)
      root.middleRows<3>(correctionIndex(i) + Index{kCameraShift}) =
          -camera_from_body * skew(translation - pivot);
  }
  return root;
}

MatrixXd ownError(CorrectionSpan span, std::size_t camera, std::size_t cameras) {
  MatrixXd root = MatrixXd::Zero(calibrationSize(cameras), span.size);
  root.middleRows(correctionIndex(camera) + span.first, span.size).setIdentity();
  return root;
}

Matrix3d gyroGainDeviations(const Imu& imu) {
  Matrix3d usual = Matrix3d::Constant(kUsualGyroMisalignment);
  usual.diagonal().setConstant(kUsualGyroScale);
  if (!imu.correction) return usual;
  return usual.cwiseMin(std::max(imu.correction->gyro_deviation.value_or(0.0), kCalibratedGain));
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
  spike_covariance_.diagonal().tail<kGyroGainsSize>() =
      gyroGainDeviations(rig.imu.value_or(Imu{})).cwiseAbs2().reshaped();
  invert();
  widest_information_ = widest().information_;
}

void CalibrationPrior::addValue(CameraValue value, const Rig& rig, const Params& params) {
  const std::size_t count = rig.cameras.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Camera& camera = rig.cameras[i];
    const bool typed = camera.provenance[value].source == ValueSource::kTyped;
    const double wide = wideDeviation(value, camera);
    double own = typed ? wide : usualDeviation(value, params);
    if (const std::optional<double> stated = statedDeviation(value, camera)) {
      const double against_others = count == 1 ? 0.01 * *stated : std::min(*stated, own);
      own = isAgainstImu(value) ? against_others : *stated;
    }
    const MatrixXd root = ownError(spanOf(value), i, count);
    spike_covariance_ += square(own) * root * root.transpose();
    // A lens model's errors make one camera seem shifted against another.
    if (count > 1 || !isAgainstImu(value))
      slabs_.push_back(
          {wide * root, value == CameraValue::kPosition ? kModelError[value] / wide : 0.0});
  }
  if (isAgainstImu(value)) addSharedErrors(value, rig);
}

// A stereo baseline is known far better than either camera's lever arm. So what cameras state
// against the IMU is taken to be as correlated as it can be: two have the covariance of the smaller
// variance. All share the least deviation, all but the best camera share the next, and so on.
void CalibrationPrior::addSharedErrors(CameraValue value, const Rig& rig) {
  const auto stated = [&](std::size_t camera) {
    return statedDeviation(value, rig.cameras[camera]).value_or(0.0);
  };
  std::vector<std::size_t> best_first(rig.cameras.size());
  std::iota(best_first.begin(), best_first.end(), std::size_t{0});
  std::ranges::stable_sort(best_first, {}, stated);
  double covered = 0.0;
  for (std::size_t rank = 0; rank < best_first.size(); ++rank) {
    const double variance = square(stated(best_first[rank]));
    const MatrixXd root = sharedError(value, rig, std::span(best_first).subspan(rank));
    spike_covariance_ += (variance - covered) * root * root.transpose();
    covered = variance;
  }

  const MatrixXd of_all = sharedError(value, rig, best_first);
  const double wide = wideDeviation(value, rig.cameras.front());
  slabs_.push_back({wide * of_all});
  if (stated(best_first.front()) > 0.0 || value == CameraValue::kPosition) return;
  // An offset that nobody has measured is as likely to be tens of milliseconds as none.
  const double unstated = value == CameraValue::kTimeOffset ? wide : kImuAlignmentRad;
  spike_covariance_ += square(unstated) * of_all * of_all.transpose();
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
