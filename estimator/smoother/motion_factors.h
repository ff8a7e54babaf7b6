#pragma once

#include "core/inertial/preintegration.h"
#include "estimator/smoother/state.h"

// Whitened residuals between two consecutive states.
namespace boresight {

/// The columns are the earlier state's error, then the later state's.
template <int Rows>
using PairJacobian = Eigen::Matrix<double, Rows, 2 * kStateSize>;

using GainsJacobian = Eigen::Matrix<double, kStateSize, kGyroGainsSize>;

/// The preintegrated IMU factor, with the random walk of the biases.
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

/// A constant-velocity factor. Together with the inertial factor, it equates the specific force
/// with gravity.
[[nodiscard]] Vector3d steadyResidual(const NavState& before, const NavState& after,
                                      double sigma_m_s, PairJacobian<3>* jacobian = nullptr);

/// A zero-velocity update: the body has not moved, and has no velocity.
[[nodiscard]] Eigen::Matrix<double, 6, 1> restResidual(const NavState& before,
                                                       const NavState& after,
                                                       PairJacobian<6>* jacobian = nullptr);

}  // namespace boresight
