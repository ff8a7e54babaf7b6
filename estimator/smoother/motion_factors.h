#pragma once

#include "core/inertial/preintegration.h"
#include "estimator/smoother/state.h"

// Residuals between two states in a row. All are whitened: their squared length is the cost.
namespace boresight {

/// By the errors of the earlier state, then of the later.
template <int Rows>
using PairJacobian = Eigen::Matrix<double, Rows, 2 * kStateSize>;

using GainsJacobian = Eigen::Matrix<double, kStateSize, kGyroGainsSize>;

/// The IMU's account of the motion, and the walk of its biases.
class InertialFactor {
 public:
  explicit InertialFactor(Preintegration motion);

  [[nodiscard]] const Preintegration& motion() const { return motion_; }
  [[nodiscard]] StateError residual(const NavState& before, const NavState& after,
                                    PairJacobian<kStateSize>* jacobian = nullptr) const;
  /// The gyroscope's gains are so small that the residual is linear in them.
  [[nodiscard]] const GainsJacobian& byGyroGains() const { return by_gains_; }

 private:
  Preintegration motion_;
  GainsJacobian by_gains_ = GainsJacobian::Zero();
  Eigen::Matrix<double, kStateSize, kStateSize> whitening_;
};

/// The body has kept its velocity. With the inertial factor, that takes the specific force for
/// gravity.
[[nodiscard]] Vector3d steadyResidual(const NavState& before, const NavState& after,
                                      double sigma_m_s, PairJacobian<3>* jacobian = nullptr);

/// The body has not moved, and has no velocity.
[[nodiscard]] Eigen::Matrix<double, 6, 1> restResidual(const NavState& before,
                                                       const NavState& after,
                                                       PairJacobian<6>* jacobian = nullptr);

}  // namespace boresight
