#include "calib/inertial/chain_statistics.h"

#include "core/base/random.h"
#include "core/base/statistics.h"

namespace boresight {

using Eigen::VectorXd;

ChainStatistics::ChainStatistics(LinearChain linear) : linear_(std::move(linear)) {
  // The upper triangle of J^T J, a column at a time. Eigen's product would make both, and sort
  // them.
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

// The rows' shares come from fitting pure noise: what the solution leaves of it is their
// redundancy.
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

ChainStatistics::Pulls ChainStatistics::pullsOn(std::span<const Eigen::Index> columns,
                                                Eigen::Index offset) const {
  VectorXd pick = VectorXd::Zero(linear_.jacobian.cols());
  for (const Eigen::Index column : columns)
    pick[column + offset] = 1.0 / static_cast<double>(columns.size());
  // How the error of each row moves the number.
  const VectorXd influence = linear_.jacobian * normal_.solve(pick).eval();
  Pulls pulls{influence.squaredNorm()};
  for (Eigen::Index row = 0; row < influence.size(); ++row) {
    if (linear_.parts[row] < 0) continue;
    pulls.moves[linear_.parts[row]] -= influence[row] * linear_.residuals[row];
    pulls.shares[linear_.parts[row]] += square(influence[row]) / pulls.variance;
  }
  return pulls;
}

VectorXd ChainStatistics::deviations(std::span<const Eigen::Index> columns,
                                     Eigen::Index count) const {
  if (normal_.info() != Eigen::Success) return VectorXd::Constant(count, INFINITY);
  VectorXd variances(count);
  double widening = 0.0;
  for (Eigen::Index i = 0; i < count; ++i) {
    const auto [variance, moves, shares] = pullsOn(columns, i);
    variances[i] = variance;
    // The residuals of a part have lost its own share of the error to the solution.
    widening +=
        (moves.square() / (1.0 - shares.min(0.8))).sum() / variance / static_cast<double>(count);
  }
  return (std::max(widening, 1.0) * variances).cwiseSqrt();
}

// A part alone would put the number off by its move over its share; a line is fitted to those.
double ChainStatistics::drift(Eigen::Index column) const {
  if (normal_.info() != Eigen::Success) return 0.0;
  const auto [variance, moves, shares] = pullsOn({&column, 1}, 0);
  Eigen::ArrayXd places = Eigen::ArrayXd::LinSpaced(kChainParts, 0.0, 1.0 - 1.0 / kChainParts);
  places -= (shares * places).sum() / shares.sum();
  const double leverage = (shares * places.square()).sum();
  const double slope = (moves * places).sum() / leverage;
  const double scatter =
      ((moves - slope * shares * places).square() / (shares + 1e-3)).sum() / (kChainParts - 2);
  return square(slope) * leverage > 16.0 * std::max(scatter, variance) ? slope : 0.0;
}

}  // namespace boresight
