#include "calib/inertial/chain_statistics.h"

#include "core/base/random.h"
#include "core/base/statistics.h"

namespace boresight {

using Eigen::VectorXd;

ChainStatistics::ChainStatistics(LinearChain linear) : linear_(std::move(linear)) {
  // Build the upper triangle of J^T J column by column. Eigen's sparse product would compute both
  // triangles, and sort them.
  using Rows = decltype(linear_.jacobian);
  const Eigen::SparseMatrix<double> columns = linear_.jacobian;
  Eigen::SparseMatrix<double> upper(columns.cols(), columns.cols());
  upper.reserve(columns.nonZeros());
  std::vector<double> sums(columns.cols());
  std::vector<int> last_use(columns.cols(), -1);
  std::vector<int> used;
  for (int column = 0; column < columns.cols(); ++column) {
    for (Eigen::SparseMatrix<double>::InnerIterator own(columns, column); own; ++own) {
      for (Rows::InnerIterator other(linear_.jacobian, own.row()); other && other.index() <= column;
           ++other) {
        if (std::exchange(last_use[other.index()], column) != column) used.push_back(other.index());
        sums[other.index()] += own.value() * other.value();
      }
    }
    std::ranges::sort(used);
    upper.startVec(column);
    for (const int row : used) upper.insertBack(row, column) = std::exchange(sums[row], 0.0);
    used.clear();
  }
  upper.finalize();
  normal_.compute(upper);
}

// The redundancy is estimated stochastically (Hutchinson's trace estimator): random signs are
// fitted in place of the residuals, and what the fit leaves of them is summed for each sensor.
std::vector<double> ChainStatistics::excesses() const {
  const Eigen::Index rows = linear_.residuals.size();
  const Eigen::Index draws = 1 + 60'000 / rows;
  const std::size_t count = LinearChain::kFirstCamera + linear_.cameras.size();
  std::vector<double> expected(count, 1.0);
  std::vector<double> found(count, 1.0);
  Random random(1);
  for (Eigen::Index draw = 0; draw < draws && normal_.info() == Eigen::Success; ++draw) {
    VectorXd noise(rows);
    for (double& value : noise) value = random.bits() % 2 == 0 ? 1.0 : -1.0;
    noise -= linear_.jacobian * normal_.solve(linear_.jacobian.transpose() * noise).eval();
    for (Eigen::Index row = 0; row < rows; ++row) {
      if (linear_.sensors[row] == LinearChain::kPrior) continue;
      expected[linear_.sensors[row]] += square(noise[row]);
      found[linear_.sensors[row]] += square(linear_.residuals[row]);
    }
  }
  for (std::size_t i = 0; i < count; ++i) found[i] = std::sqrt(found[i] / expected[i]);
  return found;
}

ChainStatistics::PartInfluence ChainStatistics::influenceOn(std::span<const Eigen::Index> columns,
                                                            Eigen::Index offset) const {
  VectorXd pick = VectorXd::Zero(linear_.jacobian.cols());
  for (const Eigen::Index column : columns)
    pick[column + offset] = 1.0 / static_cast<double>(columns.size());
  // The sensitivity of the parameter to an error in each row.
  const VectorXd influence = linear_.jacobian * normal_.solve(pick).eval();
  PartInfluence result{influence.squaredNorm()};
  for (Eigen::Index row = 0; row < influence.size(); ++row) {
    if (linear_.parts[row] < 0) continue;
    result.moves[linear_.parts[row]] -= influence[row] * linear_.residuals[row];
    result.shares[linear_.parts[row]] += square(influence[row]) / result.variance;
  }
  return result;
}

VectorXd ChainStatistics::deviations(std::span<const Eigen::Index> columns,
                                     Eigen::Index count) const {
  if (normal_.info() != Eigen::Success) return VectorXd::Constant(count, INFINITY);
  VectorXd variances(count);
  double widening = 0.0;
  for (Eigen::Index i = 0; i < count; ++i) {
    const auto [variance, moves, shares] = influenceOn(columns, i);
    variances[i] = variance;
    // Correct for leverage: the solution has absorbed a part's own share of its error.
    widening +=
        (moves.square() / (1.0 - shares.min(0.8))).sum() / variance / static_cast<double>(count);
  }
  return (std::max(widening, 1.0) * variances).cwiseSqrt();
}

// Each part alone would shift the parameter by move / share. This fits a weighted line to those
// shifts over time, and tests its slope at four deviations.
double ChainStatistics::drift(Eigen::Index column) const {
  if (normal_.info() != Eigen::Success) return 0.0;
  const auto [variance, moves, shares] = influenceOn({&column, 1}, 0);
  Eigen::ArrayXd places = Eigen::ArrayXd::LinSpaced(kChainParts, 0.0, 1.0 - 1.0 / kChainParts);
  places -= (shares * places).sum() / shares.sum();
  const double leverage = (shares * places.square()).sum();
  const double slope = (moves * places).sum() / leverage;
  const double scatter =
      ((moves - slope * shares * places).square() / (shares + 1e-3)).sum() / (kChainParts - 2);
  return square(slope) * leverage > 16.0 * std::max(scatter, variance) ? slope : 0.0;
}

}  // namespace boresight
