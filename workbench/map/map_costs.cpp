#include "workbench/map/map_costs.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/manifold.h>
#include <ceres/sized_cost_function.h>

namespace boresight {
namespace {

constexpr double kTiltSigmaRad = 0.3 * kDegree;

template <typename T>
struct PoseBlock {
  explicit PoseBlock(const T* values) : rotation(values), position(values + 4) {}

  Eigen::Map<const Eigen::Quaternion<T>> rotation;
  Eigen::Map<const Eigen::Vector3<T>> position;
};

struct EdgeResidual {
  Pose earlier_from_later;
  double turn_weight;
  double shift_weight;

  template <typename T>
  bool operator()(const T* earlier, const T* later, T* residuals) const {
    const PoseBlock a(earlier);
    const PoseBlock b(later);
    const Eigen::Quaternion<T> turn =
        earlier_from_later.rotation.conjugate().cast<T>() * a.rotation.conjugate() * b.rotation;
    Eigen::Map<Eigen::Vector<T, 6>>(residuals) << 2.0 * turn_weight * turn.vec(),
        shift_weight *
            (a.rotation.conjugate() * (b.position - a.position) - earlier_from_later.translation);
    return true;
  }
};

struct TiltResidual {
  Vector3d up_in_body;

  template <typename T>
  bool operator()(const T* pose, T* residuals) const {
    Eigen::Map<Eigen::Vector2<T>>{residuals} =
        (PoseBlock(pose).rotation * up_in_body.cast<T>()).template head<2>() / kTiltSigmaRad;
    return true;
  }
};

/// The error of CameraView::error, divided by the pixel noise.
struct MapReprojectionResidual {
  Matrix23d by_bearing;
  Vector2d from_centre;
  Matrix3d camera_from_body;
  Vector3d camera_in_body;

  template <typename T>
  bool operator()(const T* pose, const T* point, const T* correction, T* residuals) const {
    const PoseBlock body(pose);
    const Eigen::Vector3<T> mounted =
        camera_from_body *
        (body.rotation.conjugate() * (Eigen::Map<const Eigen::Vector3<T>>(point) - body.position) -
         camera_in_body);
    // The rotation correction is a fraction of a degree, so it is applied to first order.
    const Eigen::Vector3<T> seen =
        mounted + mounted.cross(Eigen::Map<const Eigen::Vector3<T>>(correction));
    // Normalise by range, not depth, so that a point behind the camera gives a finite residual.
    Eigen::Map<Eigen::Vector2<T>>{residuals} =
        by_bearing * seen / seen.norm() + from_centre * correction[3];
    return true;
  }
};

class InertialMapCost final : public ceres::SizedCostFunction<kStateSize, 7, 9, 7, 9> {
 public:
  explicit InertialMapCost(std::shared_ptr<const InertialFactor> factor)
      : factor_(std::move(factor)) {}

  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    const std::array states{NodeBlocks::stateOf(blocks[0], blocks[1]),
                            NodeBlocks::stateOf(blocks[2], blocks[3])};
    PairJacobian<kStateSize> by_states;
    Eigen::Map<StateError>{residuals} =
        factor_->residual(states[0], states[1], jacobians != nullptr ? &by_states : nullptr);
    for (std::size_t i = 0; i < 2 && jacobians != nullptr; ++i) {
      const auto by_state =
          by_states.middleCols<kStateSize>(static_cast<Eigen::Index>(kStateSize * i));
      if (jacobians[2 * i + 1] != nullptr)
        Eigen::Map<Eigen::Matrix<double, kStateSize, 9, Eigen::RowMajor>>{jacobians[2 * i + 1]} =
            by_state.rightCols<9>();
      if (jacobians[2 * i] == nullptr) continue;
      // The smoother's rotation perturbation also rotates position and velocity about the origin.
      // The one here does not, so the Jacobian is converted.
      const Eigen::Matrix<double, kStateSize, 3> by_turn =
          by_state.middleCols<3>(kTurn) +
          by_state.middleCols<3>(kShift) * skew(states[i].world_from_body.translation) +
          by_state.middleCols<3>(kVelocity) * skew(states[i].velocity);
      // The tangent of Ceres's quaternion manifold is half the rotation vector, hence the factor 2.
      Eigen::Matrix<double, 3, 4, Eigen::RowMajor> step_by_quaternion;
      ceres::EigenQuaternionManifold().MinusJacobian(blocks[2 * i], step_by_quaternion.data());
      Eigen::Map<Eigen::Matrix<double, kStateSize, 7, Eigen::RowMajor>>(jacobians[2 * i])
          << 2.0 * by_turn * step_by_quaternion,
          by_state.middleCols<3>(kShift);
    }
    return true;
  }

 private:
  std::shared_ptr<const InertialFactor> factor_;
};

}  // namespace

NodeBlocks::NodeBlocks(const NavState& state) {
  Eigen::Map<Eigen::Vector<double, 7>>(pose.data()) << state.world_from_body.rotation.coeffs(),
      state.world_from_body.translation;
  Eigen::Map<Eigen::Vector<double, 9>>(motion.data()) << state.velocity, state.bias.gyro,
      state.bias.accel;
}

NavState NodeBlocks::stateOf(const double* pose, const double* motion) {
  return {{Quaterniond(pose).normalized(), Vector3d(pose + 4)},
          Vector3d(motion),
          {Vector3d(motion + 3), Vector3d(motion + 6)}};
}

std::unique_ptr<ceres::CostFunction> edgeCost(const MapEdge& edge, double sigmas) {
  return std::make_unique<ceres::AutoDiffCostFunction<EdgeResidual, 6, 7, 7>>(new EdgeResidual{
      edge.earlier_from_later, sigmas / edge.bound.turn_rad, sigmas / edge.bound.shift_m});
}

std::unique_ptr<ceres::CostFunction> tiltCost(const Pose& live) {
  return std::make_unique<ceres::AutoDiffCostFunction<TiltResidual, 2, 7>>(
      new TiltResidual{live.rotation.conjugate() * Vector3d::UnitZ()});
}

std::unique_ptr<ceres::CostFunction> mapReprojectionCost(const Observation& seen,
                                                         const Pose& body_from_camera,
                                                         double noise_px) {
  return std::make_unique<ceres::AutoDiffCostFunction<MapReprojectionResidual, 2, 7, 3, 4>>(
      new MapReprojectionResidual{seen.pixel_by_bearing / noise_px, seen.from_centre_px / noise_px,
                                  body_from_camera.rotation.conjugate().toRotationMatrix(),
                                  body_from_camera.translation});
}

std::unique_ptr<ceres::CostFunction> inertialCost(std::shared_ptr<const InertialFactor> factor) {
  return std::make_unique<InertialMapCost>(std::move(factor));
}

}  // namespace boresight
