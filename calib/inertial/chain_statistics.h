#pragma once

#include <Eigen/SparseCholesky>

#include "calib/inertial/chain_problem.h"

namespace boresight {

/// What a solved chain's residuals say about its sensors and its result.
class ChainStatistics {
 public:
  explicit ChainStatistics(LinearChain linear);

  [[nodiscard]] const LinearChain& linear() const { return linear_; }

  /// For each sensor, the ratio of its actual to its assumed noise, from its squared residuals over
  /// its redundancy (variance component estimation).
  [[nodiscard]] std::vector<double> excesses() const;

  /// The deviations of `count` consecutive parameters, each averaged over the blocks that begin at
  /// `columns`. All are inflated by one factor if the parts of the recording disagree beyond
  /// chance.
  [[nodiscard]] Eigen::VectorXd deviations(std::span<const Eigen::Index> columns,
                                           Eigen::Index count) const;
  [[nodiscard]] Eigen::VectorXd deviations(Eigen::Index column, Eigen::Index count) const {
    return deviations({&column, 1}, count);
  }

  /// How much the parameter in that column changes from the start of the recording to its end; zero
  /// unless the trend is significant.
  [[nodiscard]] double drift(Eigen::Index column) const;

 private:
  /// The influence of each part of the recording on one parameter.
  struct PartInfluence {
    double variance = 0.0;
    Eigen::ArrayXd moves = Eigen::ArrayXd::Zero(kChainParts);   ///< Caused by its residuals.
    Eigen::ArrayXd shares = Eigen::ArrayXd::Zero(kChainParts);  ///< Its fraction of the variance.
  };
  [[nodiscard]] PartInfluence influenceOn(std::span<const Eigen::Index> columns,
                                          Eigen::Index offset) const;
  LinearChain linear_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper, Eigen::NaturalOrdering<int>>
      normal_;
};

}  // namespace boresight
