#include "calib/inertial/view_cost.h"

#include <Eigen/Dense>

#include "calib/inertial/jacobian_block.h"
#include "core/camera/lens_models.h"

namespace boresight {

PosePredictor::PosePredictor(const Chain& chain, const ChainObservation& observation)
    : chain_(&chain), observation_(&observation) {
  // Average the rate over a window, since its noise would make the offset seem better known.
  constexpr Nanoseconds kRateReach = 10 * kMillisecond;
  const Nanoseconds time = chain.exposureOf(observation);
  const Preintegration motion = chain.integrate(observation.knot, time);
  delta_ = motion.delta(motion.bias());
  span_s_ = motion.duration();
  rest_s_ = toSeconds(time - chain.knots[observation.knot].time) - span_s_;
  rate_ = logRotation(
              gyroRotation(chain.imu, time - kRateReach, time + kRateReach, motion.bias().gyro)) /
          toSeconds(2 * kRateReach);
}

Pose PosePredictor::cameraFromBoard(const Step& step, Eigen::Matrix<double, 6, 17>* by_step) const {
  const Knot& knot = chain_->knots[observation_->knot];
  const Pose start = moved(knot.board_from_imu, step.head<6>());
  const Vector3d velocity = knot.velocity + step.segment<3>(6);
  const Pose mount =
      moved(chain_->cameras[observation_->camera].body_from_camera, step.segment<6>(9));
  const double late_s = rest_s_ + step[15];
  const double scale = chain_->scale * std::exp(step[16]);
  const Matrix3d attitude =
      (start.rotation * delta_.rotation * expRotation(late_s * rate_)).toRotationMatrix();
  const Vector3d arm =
      start.rotation * (delta_.position + late_s * delta_.velocity) + attitude * mount.translation;
  const Vector3d place = start.translation + (span_s_ + late_s) * velocity +
                         span_s_ * (0.5 * span_s_ + late_s) * chain_->gravity + arm;
  const Matrix3d to_camera = (attitude * mount.rotation).transpose();
  Pose result{Quaterniond(to_camera).normalized(), -to_camera * place / scale};
  if (by_step == nullptr) return result;

  // How the camera turns and moves along the board's axes.
  Eigen::Matrix<double, 3, 17> turn = Eigen::Matrix<double, 3, 17>::Zero();
  Eigen::Matrix<double, 3, 17> shift = Eigen::Matrix<double, 3, 17>::Zero();
  turn.leftCols<3>() = rightJacobian(-step.head<3>());
  turn.middleCols<3>(9) = attitude * rightJacobian(-step.segment<3>(9));
  turn.col(15) = attitude * rate_;
  shift.leftCols<9>() << -skew(arm) * turn.leftCols<3>(), Matrix3d::Identity(),
      (span_s_ + late_s) * Matrix3d::Identity();
  shift.middleCols<3>(12) = attitude;
  shift.col(15) = velocity + span_s_ * chain_->gravity + start.rotation * delta_.velocity +
                  attitude * rate_.cross(mount.translation);
  shift.col(16) = -place;
  *by_step << -to_camera * turn, -to_camera * (shift + skew(place) * turn) / scale;
  return result;
}

std::optional<CondensedObservation> condense(const Chain& chain,
                                             const ChainObservation& observation,
                                             const Pose& camera_from_board, bool with_lens) {
  const ChainCamera& camera = chain.cameras[observation.camera];
  const std::vector<double>& lens = camera.lens.parameters;
  const Eigen::Index optics = 4 + (with_lens ? std::ssize(lens) : 0);
  const Matrix3d rotation = camera_from_board.rotation.toRotationMatrix();
  const Eigen::DiagonalMatrix<double, 2> focal(lens[0], lens[1]);
  Eigen::MatrixXd all = Eigen::MatrixXd::Zero(2 * std::ssize(observation.corners), 7 + optics);
  for (Eigen::Index i = 0; i < std::ssize(observation.corners); ++i) {
    const Corner& corner = observation.corners[i];
    const Vector3d turned = rotation * placeOf(*chain.board, corner.id, camera.shape);
    lens_models::PlanePoint plane;
    if (!lens_models::toPlane(camera.lens.model, turned + camera_from_board.translation,
                              std::span(lens).subspan(4), plane))
      continue;
    const BoardPoint& point = chain.board->points()[corner.id];
    const Matrix23d by_point = focal * plane.by_point;
    auto rows = all.middleRows<2>(2 * i);
    rows.leftCols<10>() << -by_point * skew(turned), by_point,
        by_point * rotation * placeByShape(*chain.board, point.at, point.spread);
    rows.rightCols<1>() = focal * plane.value + Vector2d(lens[2], lens[3]) - corner.pixel;
    if (!with_lens) continue;
    rows.middleCols<4>(10) << Matrix2d(plane.value.asDiagonal()), Matrix2d::Identity();
    for (Eigen::Index k = 0; k < optics - 8; ++k)
      rows.col(14 + k) = focal * plane.by_coefficients.col(k);
  }
  all /= camera.excess * camera.noise_px;
  const Eigen::MatrixXd normal = all.transpose() * all;
  const Eigen::LLT<Matrix6d> pose(normal.topLeftCorner<6, 6>());
  if (observation.corners.size() < 6 || pose.info() != Eigen::Success || !normal.allFinite())
    return std::nullopt;
  CondensedObservation result{camera_from_board, pose.matrixL().solve(normal.topRows<6>()), {}};
  const auto tail = result.rows.rightCols(optics + 1);
  result.rest = normal.bottomRightCorner(optics + 1, optics + 1) - tail.transpose() * tail;
  return result;
}

ViewCost::ViewCost(PosePredictor path, const CondensedObservation& observation)
    : path_(std::move(path)), about_(observation.camera_from_board), rows_(observation.rows) {
  set_num_residuals(6);
  *mutable_parameter_block_sizes() = {9, 7, 1, static_cast<int>(rows_.cols()) - 7};
}

bool ViewCost::Evaluate(const double* const* parameters, double* residuals,
                        double** jacobians) const {
  const Eigen::Index optics = rows_.cols() - 7;
  PosePredictor::Step step;
  step << Eigen::Matrix<double, 9, 1>(parameters[0]), Eigen::Matrix<double, 7, 1>(parameters[1]),
      parameters[2][0];
  Eigen::Matrix<double, 6, 17> by_step;
  const Vector6d error =
      stepBetween(about_, path_.cameraFromBoard(step, jacobians != nullptr ? &by_step : nullptr));
  Vector6d::Map(residuals) =
      rows_.leftCols<6>() * error +
      rows_.middleCols(6, optics) * Eigen::VectorXd::Map(parameters[3], optics) +
      rows_.rightCols<1>();
  if (jacobians == nullptr) return error.allFinite();
  Matrix6d by_pose = rows_.leftCols<6>();
  by_pose.leftCols<3>() *= rightJacobian(-error.head<3>()).inverse();
  by_step = by_pose.lazyProduct(by_step).eval();
  storeJacobian(jacobians[0], by_step.leftCols<9>());
  storeJacobian(jacobians[1], by_step.middleCols<7>(9));
  storeJacobian(jacobians[2], by_step.rightCols<1>());
  storeJacobian(jacobians[3], rows_.middleCols(6, optics));
  return error.allFinite();
}

}  // namespace boresight
