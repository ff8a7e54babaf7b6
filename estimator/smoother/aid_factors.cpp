#include "estimator/smoother/aid_factors.h"

namespace boresight {

AidResidual aidResidual(const Aids& aids, const Pose& world_from_body, AidJacobian* jacobian) {
  constexpr double kOriginSigmaM = 0.1;
  const Vector3d& position = world_from_body.translation;
  Eigen::Matrix<double, 3, kPoseSize> position_by_error;
  position_by_error << -skew(position), Matrix3d::Identity();

  AidResidual residual = AidResidual::Zero();
  AidJacobian slope = AidJacobian::Zero();
  if (aids.height) {
    residual[0] = (position.z() - aids.height->height_m) / aids.height->sigma_m;
    slope.row(0) = position_by_error.row(2) / aids.height->sigma_m;
  }
  if (aids.heading) {
    const Matrix3d m =
        (world_from_body.rotation * aids.heading->world_from_body.conjugate()).toRotationMatrix();
    const double sine = m(1, 0) - m(0, 1);
    const double cosine = m(0, 0) + m(1, 1);
    const double length = sine * sine + cosine * cosine;
    residual[1] = yawOf(m) / aids.heading->sigma_rad;
    slope.block<1, 3>(1, kTurn) << (sine * m(2, 1) - cosine * m(2, 0)) / length,
        -(cosine * m(2, 1) + sine * m(2, 0)) / length, 1.0;
    slope.row(1) /= aids.heading->sigma_rad;
  }
  if (aids.origin) {
    residual.tail<3>() = (position - *aids.origin) / kOriginSigmaM;
    slope.bottomRows<3>() = position_by_error / kOriginSigmaM;
  }
  if (jacobian != nullptr) *jacobian = slope;
  return residual;
}

}  // namespace boresight
