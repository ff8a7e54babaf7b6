#include "estimator/frontend/sinkhorn.h"

namespace boresight {

Eigen::MatrixXf sinkhorn(const Eigen::MatrixXf& kernel, int iterations) {
  const Eigen::Index rows = kernel.rows();
  const Eigen::Index columns = kernel.cols();
  Eigen::MatrixXf plan = Eigen::MatrixXf::Ones(rows + 1, columns + 1);
  plan.topLeftCorner(rows, columns) = kernel;
  // Each dustbin has enough mass to absorb all keypoints of the other image.
  Eigen::ArrayXf row_mass = Eigen::ArrayXf::Ones(rows + 1);
  Eigen::ArrayXf column_mass = Eigen::ArrayXf::Ones(columns + 1);
  row_mass[rows] = static_cast<float>(columns);
  column_mass[columns] = static_cast<float>(rows);
  Eigen::VectorXf by_row = Eigen::VectorXf::Ones(rows + 1);
  Eigen::VectorXf by_column = Eigen::VectorXf::Ones(columns + 1);
  for (int i = 0; i < iterations; ++i) {
    by_column = column_mass / (plan.transpose() * by_row).array();
    by_row = row_mass / (plan * by_column).array();
  }
  return by_row.asDiagonal() * plan * by_column.asDiagonal();
}

std::vector<KeypointMatch> mutualBest(const Eigen::Ref<const Eigen::MatrixXf>& assignment) {
  std::vector<KeypointMatch> matches;
  for (Eigen::Index row = 0; row < assignment.rows() && assignment.cols() > 0; ++row) {
    Eigen::Index column = 0;
    Eigen::Index back = 0;
    const float best = assignment.row(row).maxCoeff(&column);
    assignment.col(column).maxCoeff(&back);
    if (best > 0.0F && back == row)
      matches.push_back({static_cast<std::size_t>(row), static_cast<std::size_t>(column), best});
  }
  return matches;
}

}  // namespace boresight
