// With G = J (J'J)^-1 for the calibration's columns, each residual r pulls the calibration by G'r.
// Independent residuals would give the covariance G'G. Real ones err together, for a while or in
// one region of an image. That shows in how far the calibration moves when such a cluster is left
// out: the cluster jackknife, taken for time and for regions and added as in two-way clustering.
#include "workbench/batch/calibration_covariance.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace boresight {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Cluster = std::vector<Index>;

constexpr std::size_t kFlightParts = 8;
constexpr int kRegionColumns = 3;
constexpr int kRegionRows = 2;
/// A value that one cluster alone determines cannot be checked by leaving it out.
constexpr double kMostLeverage = 0.9;

/// A track belongs to the region of the image in which its middle lies.
std::size_t regionOf(const Batch& batch, const BatchLandmark& landmark) {
  const BatchObservation& middle = landmark.observations[landmark.observations.size() / 2];
  const std::size_t camera = batch.views[middle.view].camera;
  const Vector2d share = middle.pixel.cwiseQuotient(batch.cameras[camera].size);
  const auto cell = [](double along, int count) {
    return std::clamp(static_cast<int>(along * count), 0, count - 1);
  };
  return (camera * kRegionColumns + cell(share.x(), kRegionColumns)) * kRegionRows +
         cell(share.y(), kRegionRows);
}

/// Both are in units in which the formal covariance is the identity.
struct ClusterSums {
  MatrixXd leverage;  ///< G'G over its rows.
  VectorXd pull;      ///< G'r over its rows.

  /// How far the calibration moves without the cluster: (I - leverage)^-1 pull.
  [[nodiscard]] VectorXd shift() const {
    const Eigen::SelfAdjointEigenSolver<MatrixXd> eigen(leverage);
    const VectorXd left = 1.0 - eigen.eigenvalues().array().min(kMostLeverage);
    return eigen.eigenvectors() * (eigen.eigenvectors().transpose() * pull).cwiseQuotient(left);
  }
};

ClusterSums sumsOfCluster(const Cluster& rows, const BatchLinearisation& linear,
                          const RowMajorMatrix& whitened_columns) {
  constexpr std::size_t kRowsAtOnce = 512;
  const Index size = whitened_columns.cols();
  ClusterSums sums{MatrixXd::Zero(size, size), VectorXd::Zero(size)};
  for (std::size_t first = 0; first < rows.size(); first += kRowsAtOnce) {
    RowMajorMatrix gains(std::min(kRowsAtOnce, rows.size() - first), size);
    for (Index i = 0; i < gains.rows(); ++i) {
      const Index row = rows[first + i];
      gains.row(i) = linear.jacobian.row(row) * whitened_columns;
      sums.pull += linear.residuals[row] * gains.row(i).transpose();
    }
    sums.leverage += gains.transpose() * gains;
  }
  return sums;
}

}  // namespace

CalibrationCovariance robustCovariance(const Batch& batch, const BatchLinearisation& linear,
                                       const MatrixXd& inverse_columns, const Executor& executor) {
  const Index size = inverse_columns.cols();
  const MatrixXd formal = inverse_columns.bottomRows(size);
  const MatrixXd root = formal.llt().matrixL();
  const RowMajorMatrix whitened_columns =
      root.triangularView<Eigen::Lower>().solve(inverse_columns.transpose()).transpose();

  // The parts come first, then the regions, and last the rows that lie in no region.
  std::vector<Cluster> clusters(kFlightParts + batch.cameras.size() * kRegionColumns * kRegionRows +
                                1);
  for (Index i = 0; i < std::ssize(linear.rows); ++i) {
    const BatchLinearisation::Row& row = linear.rows[i];
    if (row.noise == BatchNoise::kCalibrationPrior) continue;
    clusters[row.frame * kFlightParts / batch.frames.size()].push_back(i);
    clusters[row.noise == BatchNoise::kFeature
                 ? kFlightParts + regionOf(batch, batch.landmarks[row.landmark])
                 : clusters.size() - 1]
        .push_back(i);
  }
  std::vector<ClusterSums> sums(clusters.size());
  executor.forEach(clusters.size(), [&](std::size_t i) {
    sums[i] = sumsOfCluster(clusters[i], linear, whitened_columns);
  });

  MatrixXd of_data = MatrixXd::Zero(size, size);
  std::array<MatrixXd, 2> scatters{MatrixXd::Zero(size, size), sums.back().leverage};
  for (std::size_t i = 0; i + 1 < sums.size(); ++i) {
    const VectorXd shift = sums[i].shift();
    scatters.at(i < kFlightParts ? 0 : 1) += shift * shift.transpose();
    if (i < kFlightParts) of_data += sums[i].leverage;
  }
  const auto mean_share = [&](const MatrixXd& whitened) {
    return (root * whitened * root.transpose()).diagonal().cwiseQuotient(formal.diagonal()).mean();
  };
  // Few clusters give a noisy scatter, so each is averaged with the formal shape at its mean size.
  MatrixXd whitened = MatrixXd::Identity(size, size);
  double variance_factor = 1.0;
  for (const MatrixXd& scatter : scatters) {
    const double factor = std::max(1.0, mean_share(scatter) / mean_share(of_data));
    whitened += 0.5 * (factor * of_data + scatter) - of_data;
    variance_factor += factor - 1.0;
  }
  return {root * whitened * root.transpose(), std::sqrt(variance_factor)};
}

}  // namespace boresight
