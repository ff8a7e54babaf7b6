#include "workbench/batch/batch_costs.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/rotation.h>

#include "calib/inertial/jacobian_block.h"
#include "calib/inertial/motion_cost.h"
#include "core/base/statistics.h"
#include "core/camera/lens_models.h"
#include "core/inertial/preintegration.h"

namespace boresight {
namespace {

constexpr int kLargestCameraBlock = kLensPart + 4 + lens_models::kMostCoefficients;

template <typename T>
using Vector3 = Eigen::Matrix<T, 3, 1>;

template <typename T>
Eigen::Quaternion<T> rotationBy(const Vector3<T>& turn) {
  std::array<T, 4> q;
  ceres::AngleAxisToQuaternion(turn.data(), q.data());
  return {q[0], q[1], q[2], q[3]};
}

template <typename T>
Vector3<T> turnOf(const Eigen::Quaternion<T>& rotation) {
  const std::array<T, 4> q{rotation.w(), rotation.x(), rotation.y(), rotation.z()};
  Vector3<T> turn;
  ceres::QuaternionToAngleAxis(q.data(), turn.data());
  return turn;
}

/// The IMU's state at a keyframe, after a step.
template <typename T>
struct SteppedState {
  SteppedState(const BatchFrame& frame, const T* pose, const T* motion)
      : rotation(rotationBy(Vector3<T>(pose)) * frame.state.world_from_body.rotation.cast<T>() *
                 rotationBy<T>(-(frame.shake + Vector3<T>(motion + 9)))),
        position(frame.state.world_from_body.translation + Vector3<T>(pose + 3)),
        velocity(frame.state.velocity + Vector3<T>(motion)) {}

  Eigen::Quaternion<T> rotation;
  Vector3<T> position;
  Vector3<T> velocity;
};

class InertialTerm {
 public:
  InertialTerm(const Batch& batch, std::size_t frame)
      : first_(&batch.frames[frame - 1]), second_(&batch.frames[frame]) {
    const ImuBias& bias = first_->state.bias;
    const std::vector<ImuStep> steps = batch.steps(first_->flight, first_->time, second_->time);
    Preintegration motion(bias, batch.noise);
    motion.integrate(steps);
    delta_ = motion.delta(bias);
    by_bias_ = motion.byBias();
    whiten_ = motion.covariance().llt().matrixL().solve(Preintegration::Covariance::Identity());
    const NavState start{{}, Vector3d::Zero(), bias};
    const NavState without = motion.predict(start);
    for (int i = 0; i < MatrixStep::SizeAtCompileTime; ++i) {
      const auto [gyro, accel] = matricesOf(MatrixStep::Unit(i));
      by_matrices_.col(i) = motion.byGyroGains() * gyro.reshaped();
      if (accel.isZero()) continue;
      // The position and the velocity are linear in the force.
      std::vector<ImuStep> changed = steps;
      for (ImuStep& step : changed) step.accel += accel * (step.accel - bias.accel);
      const NavState with = predictState(start, changed);
      by_matrices_.col(i).tail<6>()
          << with.world_from_body.translation - without.world_from_body.translation,
          with.velocity - without.velocity;
    }
  }

  template <typename T>
  bool operator()(const T* first_pose, const T* first_motion, const T* second_pose,
                  const T* second_motion, const T* matrices, T* residuals) const {
    using Vector9 = Eigen::Matrix<T, 9, 1>;
    const SteppedState<T> a(*first_, first_pose, first_motion);
    const SteppedState<T> b(*second_, second_pose, second_motion);
    const double dt = toSeconds(second_->time - first_->time);
    const Vector3d fall = dt * gravityInWorld();
    const Vector9 change = by_bias_.lazyProduct(Eigen::Matrix<T, 6, 1>(first_motion + 3)) +
                           by_matrices_.lazyProduct(Eigen::Matrix<T, 15, 1>(matrices));
    const Eigen::Quaternion<T> predicted =
        a.rotation * delta_.rotation.cast<T>() * rotationBy<T>(change.template head<3>());
    Vector9 error;
    error << turnOf<T>(predicted.conjugate() * b.rotation),
        a.rotation.conjugate() *
                Vector3<T>(b.position - a.position - dt * (a.velocity + 0.5 * fall)) -
            delta_.position - change.template segment<3>(3),
        a.rotation.conjugate() * Vector3<T>(b.velocity - a.velocity - fall) - delta_.velocity -
            change.template tail<3>();
    Vector9::Map(residuals) = whiten_.lazyProduct(error);
    return true;
  }

 private:
  const BatchFrame* first_;
  const BatchFrame* second_;
  ImuDelta delta_;
  Preintegration::BiasJacobian by_bias_;
  Eigen::Matrix<double, 9, 15> by_matrices_;
  Preintegration::Covariance whiten_;
};

struct WalkTerm {
  Vector6d walked;
  Vector6d weights;

  template <typename T>
  bool operator()(const T* first, const T* second, T* residuals) const {
    for (int i = 0; i < 6; ++i)
      residuals[i] = weights[i] * (walked[i] + second[3 + i] - first[3 + i]);
    return true;
  }
};

struct RangeTerm {
  const BatchLandmark* landmark;
  Vector3d camera_position;
  RangePrior prior;

  template <typename T>
  bool operator()(const T* step, T* residual) const {
    const Vector3<T> point = landmark->point + Vector3<T>(step);
    const Vector3<T> seen =
        landmark->anchor.rotation.cast<T>() * Vector3<T>(point[0], point[1], T(1.0)) +
        point[2] * Vector3d(landmark->anchor.translation - camera_position).cast<T>();
    *residual = (point[2] / seen.norm() - prior.inverse_range) / prior.sigma;
    return true;
  }
};

struct AidTerm {
  Vector2d error = Vector2d::Zero();  ///< In height and in heading, less the offsets.
  Vector2d weights = Vector2d::Zero();

  template <typename T>
  bool operator()(const T* pose, const T* offsets, T* residuals) const {
    residuals[0] = weights[0] * (error[0] + pose[5] - offsets[0]);
    residuals[1] = weights[1] * (error[1] + pose[2] - offsets[1]);
    return true;
  }
};

}  // namespace

FeatureCost::FeatureCost(const Batch& batch, const BatchLandmark& landmark,
                         const BatchObservation& seen)
    : landmark_(&landmark),
      view_(&batch.views[seen.view]),
      world_from_body_(&batch.frames[view_->frame].state.world_from_body),
      world_from_host_(&batch.frames[batch.hostOf(landmark)].state.world_from_body),
      camera_(&batch.cameras[view_->camera]),
      pixel_(seen.pixel),
      weight_(1.0 / (camera_->noise_px * landmark.noise_factor * batch.correlation_factor)) {
  set_num_residuals(2);
  *mutable_parameter_block_sizes() = {3, 6, camera_->blockSize()};
  if (world_from_host_ != world_from_body_) mutable_parameter_block_sizes()->push_back(6);
}

std::optional<Vector2d> FeatureCost::errorPx() const {
  constexpr std::array<double, kLargestCameraBlock> kNoStep{};
  const std::array blocks{kNoStep.data(), kNoStep.data(), kNoStep.data(), kNoStep.data()};
  Vector2d residual;
  if (!project(blocks.data(), residual.data(), nullptr)) return std::nullopt;
  return residual / weight_;
}

// One point behind a lens must not refuse the whole step, so it counts as a far outlier.
bool FeatureCost::Evaluate(const double* const* parameters, double* residuals,
                           double** jacobians) const {
  constexpr double kFarOutlier = 100.0;
  if (project(parameters, residuals, jacobians)) return true;
  Vector2d::Map(residuals).setConstant(kFarOutlier);
  for (std::size_t i = 0; jacobians != nullptr && i < parameter_block_sizes().size(); ++i) {
    if (jacobians[i] != nullptr) std::fill_n(jacobians[i], 2 * parameter_block_sizes()[i], 0.0);
  }
  return true;
}

// The point, times its inverse depth, goes from the world to the keyframe's body, to the body at
// the image's middle row, to the body at the feature's row, and to the camera.
bool FeatureCost::project(const double* const* parameters, double* residuals,
                          double** jacobians) const {
  const double* own = parameters[2];
  const Vector3d point = landmark_->point + Vector3d(parameters[0]);
  const double rho = point[2];
  const Pose body = moved(*world_from_body_, Vector6d(parameters[1]));
  const Pose mount = moved(camera_->body_from_camera, Vector6d(own));
  const Pose& exposure = view_->body.frame_from_exposure;
  const Shutter& shutter = view_->body.shutter;
  const double row = pixel_.y() / (camera_->size.y() - 1.0) - 0.5;
  const Eigen::Vector4d delay_by_times(1.0, view_->terms.elapsed_s, -view_->terms.unevenness_s,
                                       row);
  const double delay_s =
      row * camera_->readout_s + delay_by_times.dot(Eigen::Vector4d(own + kTimeOffsetPart));

  const bool hosts = world_from_host_ == world_from_body_;
  const Vector6d host_step(parameters[hosts ? 1 : 3]);
  const Quaterniond host_turn = expRotation(host_step.head<3>());
  const Matrix3d anchor_axes = (host_turn * landmark_->anchor.rotation).toRotationMatrix();
  const Vector3d host_to_anchor =
      host_turn * (landmark_->anchor.translation - world_from_host_->translation);
  const Vector3d to_host = world_from_host_->translation + host_step.tail<3>() - body.translation;
  const Vector3d from_host = anchor_axes * Vector3d(point[0], point[1], 1.0) + rho * host_to_anchor;
  const Vector3d in_world = from_host + rho * to_host;
  const Vector3d turn = shutter.turnAfter(delay_s);
  const Quaterniond row_from_middle = expRotation(-turn);
  const Matrix3d row_from_world =
      (row_from_middle * (body.rotation * exposure.rotation).conjugate()).toRotationMatrix();
  const Vector3d travel = row_from_middle * (exposure.rotation.conjugate() * exposure.translation +
                                             delay_s * shutter.velocity);
  const Vector3d in_body = row_from_world * in_world - rho * travel;
  const Vector3d from_camera = in_body - rho * mount.translation;
  const Matrix3d camera_from_body = mount.rotation.conjugate().toRotationMatrix();

  const std::size_t count = camera_->lens.parameters.size();
  std::array<double, 4 + lens_models::kMostCoefficients> lens{};
  for (std::size_t i = 0; i < count; ++i)
    lens.at(i) = camera_->lens.parameters[i] + own[kLensPart + i];
  lens_models::PlanePoint plane;
  if (!lens_models::toPlane(camera_->lens.model, camera_from_body * from_camera,
                            std::span(lens).subspan(4, count - 4), plane))
    return false;
  const Vector2d focal(lens[0], lens[1]);
  const Vector2d from_centre = focal.cwiseProduct(plane.value);
  if (!(from_centre.norm() < 0.75 * camera_->size.norm())) return false;
  Vector3d slopes;
  const Matrix23d shapes = camera_->radialShapes(from_centre, &slopes);
  const Vector3d radial = camera_->radial_px + Vector3d(own + kRadialPart);
  const Vector2d shift = shapes * radial;
  const Vector2d error = from_centre + shift + Vector2d(lens[2], lens[3]) - pixel_;
  Vector2d::Map(residuals) = weight_ * error;
  if (jacobians == nullptr) return true;

  // The shapes stretch the image by their slope along the radius, and by their size across it.
  const Vector2d along = from_centre.normalized();
  const double across = shift.dot(along) / std::max(from_centre.norm(), 1e-9);
  const Matrix2d stretch = weight_ * ((1.0 + across) * Matrix2d::Identity() +
                                      (slopes.dot(radial) - across) * along * along.transpose());
  const Matrix2d by_plane = stretch * focal.asDiagonal();
  const Matrix23d by_body = by_plane * plane.by_point * camera_from_body;
  const Matrix23d by_world = by_body * row_from_world;
  Matrix23d by_landmark;
  by_landmark << by_world * anchor_axes.leftCols<2>(),
      by_world * (to_host + host_to_anchor) - by_body * (travel + mount.translation);
  storeJacobian(jacobians[0], by_landmark);
  Eigen::Matrix<double, 2, 6> by_pose;
  by_pose << by_world * skew(in_world) * rightJacobian(-Vector3d(parameters[1])), -rho * by_world;
  if (hosts) {
    by_pose.setZero();
  } else {
    Eigen::Matrix<double, 2, 6> by_host;
    by_host << -by_world * skew(from_host) * rightJacobian(-host_step.head<3>()), rho * by_world;
    storeJacobian(jacobians[3], by_host);
  }
  storeJacobian(jacobians[1], by_pose);
  if (jacobians[2] == nullptr) return true;
  const Vector3d rate = rightJacobian(turn) * (shutter.rate + delay_s * shutter.rate_change);
  const Vector2d by_delay =
      by_body * (in_body.cross(rate) - rho * (row_from_middle * shutter.velocity));
  Eigen::Matrix<double, 2, kLargestCameraBlock> by_camera;
  by_camera.leftCols<kLensPart + 4>()
      << by_body * skew(from_camera) * rightJacobian(-Vector3d(own)),
      -rho * by_body, by_delay * delay_by_times.transpose(), weight_ * shapes,
      stretch * plane.value.asDiagonal(), weight_ * Matrix2d::Identity();
  const auto coefficients = static_cast<Eigen::Index>(count - 4);
  by_camera.middleCols(kLensPart + 4, coefficients) =
      by_plane * plane.by_coefficients.leftCols(coefficients);
  storeJacobian(jacobians[2], by_camera.leftCols(camera_->blockSize()));
  return true;
}

std::unique_ptr<ceres::CostFunction> inertialCost(const Batch& batch, std::size_t frame) {
  return std::make_unique<
      ceres::AutoDiffCostFunction<InertialTerm, 9, 6, kMotionSize, 6, kMotionSize, 15>>(
      new InertialTerm(batch, frame));
}

std::unique_ptr<ceres::CostFunction> walkCost(const Batch& batch, std::size_t frame) {
  const BatchFrame& before = batch.frames[frame - 1];
  const BatchFrame& now = batch.frames[frame];
  WalkTerm term;
  term.walked << now.state.bias.gyro - before.state.bias.gyro,
      now.state.bias.accel - before.state.bias.accel;
  term.weights << Vector3d::Constant(1.0 / batch.noise.gyro_walk),
      Vector3d::Constant(1.0 / batch.noise.accel_walk);
  term.weights /= std::sqrt(toSeconds(now.time - before.time));
  return std::make_unique<ceres::AutoDiffCostFunction<WalkTerm, 6, kMotionSize, kMotionSize>>(
      new WalkTerm(term));
}

std::unique_ptr<ceres::CostFunction> rangeCost(const Batch& batch, const BatchLandmark& landmark,
                                               const BatchObservation& seen) {
  return std::make_unique<ceres::AutoDiffCostFunction<RangeTerm, 1, 3>>(new RangeTerm{
      &landmark, batch.worldFromCamera(batch.views[seen.view]).translation, seen.range.value()});
}

std::unique_ptr<ceres::CostFunction> aidCost(const Batch& batch, const BatchFrame& frame) {
  const auto& [height, heading, origin] = frame.aids.measured;
  const Pose& pose = frame.state.world_from_body;
  const Vector2d& offsets = batch.aid_offsets[frame.aids.offsets];
  AidTerm term;
  if (height) {
    term.error[0] = pose.translation.z() - height->height_m - offsets[0];
    term.weights[0] = 1.0 / height->sigma_m;
  }
  if (heading) {
    const double yaw =
        yawOf((pose.rotation * heading->world_from_body.conjugate()).toRotationMatrix());
    term.error[1] = std::remainder(yaw - offsets[1], 2.0 * kPi);
    term.weights[1] = 1.0 / heading->sigma_rad;
  }
  return std::make_unique<ceres::AutoDiffCostFunction<AidTerm, 2, 6, 2>>(new AidTerm(term));
}

}  // namespace boresight
