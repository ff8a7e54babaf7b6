#pragma once

#include <Eigen/SparseCholesky>

#include "calib/inertial/chain_problem.h"

namespace boresight {

/// What a solved chain's residuals say about its sensors and its result.
class ChainStatistics {
 public:
  explicit ChainStatistics(LinearChain linear);

  [[nodiscard]] const LinearChain& linear() const { return linear_; }

  /// For each sensor, how many times noisier it is than it was weighed: its squared residuals over
  /// the share of its rows that the solution cannot absorb (variance component estimation).
  [[nodiscard]] std::vector<double> excesses() const;

  /// Of that many numbers, averaged over the blocks that begin at those columns. They are widened,
  /// all by one factor, if the parts of the recording pull them further apart than chance would.
  [[nodiscard]] Eigen::VectorXd deviations(std::span<const Eigen::Index> columns,
                                           Eigen::Index count) const;
  [[nodiscard]] Eigen::VectorXd deviations(Eigen::Index column, Eigen::Index count) const {
    return deviations({&column, 1}, count);
  }

 private:
  LinearChain linear_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper, Eigen::NaturalOrdering<int>>
      normal_;
};

}  // namespace boresight
