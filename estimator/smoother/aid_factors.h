#pragma once

#include "estimator/measurement/measurements.h"
#include "estimator/smoother/state.h"

namespace boresight {

inline constexpr int kAidRows = 5;
using AidResidual = Eigen::Matrix<double, kAidRows, 1>;
using AidJacobian = Eigen::Matrix<double, kAidRows, kPoseSize>;

/// The whitened residuals of height, heading and origin, each as estimate minus measurement. The
/// rows of an absent aid are zero.
[[nodiscard]] AidResidual aidResidual(const Aids& aids, const Pose& world_from_body,
                                      AidJacobian* jacobian = nullptr);

}  // namespace boresight
