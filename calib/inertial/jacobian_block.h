#pragma once

#include <Eigen/Core>

namespace boresight {

/// Stores a Jacobian in Ceres' row-major order. A null block was not requested, and is skipped.
template <typename Derived>
void storeJacobian(double* block, const Eigen::MatrixBase<Derived>& jacobian) {
  if (block == nullptr) return;
  for (Eigen::Index row = 0; row < jacobian.rows(); ++row) {
    for (Eigen::Index column = 0; column < jacobian.cols(); ++column)
      *block++ = jacobian(row, column);
  }
}

}  // namespace boresight
