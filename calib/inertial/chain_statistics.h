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

  /// How much that number changes from the start of the recording to its end; zero unless the parts
  /// show it clearly.
  [[nodiscard]] double drift(Eigen::Index column) const;

 private:
  /// What each part does to a number.
  struct Pulls {
    double variance = 0.0;
    Eigen::ArrayXd moves = Eigen::ArrayXd::Zero(kChainParts);   ///< By its residuals.
    Eigen::ArrayXd shares = Eigen::ArrayXd::Zero(kChainParts);  ///< Of the variance.
  };
  [[nodiscard]] Pulls pullsOn(std::span<const Eigen::Index> columns, Eigen::Index offset) const;
  LinearChain linear_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper, Eigen::NaturalOrdering<int>>
      normal_;
};

}  // namespace boresight
