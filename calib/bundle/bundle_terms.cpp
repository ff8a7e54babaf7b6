#include "calib/bundle/bundle_terms.h"

#include "core/base/statistics.h"
#include "core/camera/lens_models.h"

namespace boresight {
namespace {

/// Two rows of a block's Jacobian.
auto jacobianRows(double* block, std::size_t corner, int columns) {
  return Eigen::Map<Eigen::Matrix<double, 2, Eigen::Dynamic, Eigen::RowMajor>>(
      block + 2 * corner * columns, 2, columns);
}

/// Scales `error` so that |error|^2 becomes c^2 log(1 + |error|^2 / c^2), with c = kLossScale.
/// Returns the Jacobian of that map.
Matrix2d applyCauchyLoss(Vector2d& error) {
  const double s = error.squaredNorm() / square(ReprojectionCost::kLossScale);
  if (s < 1e-8) return Matrix2d::Identity();
  const double gain = std::sqrt(std::log1p(s) / s);
  const double radial = 1.0 / ((1.0 + s) * gain);
  Matrix2d slope = gain * Matrix2d::Identity() +
                   (radial - gain) / error.squaredNorm() * error * error.transpose();
  error *= gain;
  return slope;
}

}  // namespace

BundleSteps::BundleSteps(const Bundle& bundle) {
  std::size_t size = bundle.bow.size();
  for (const Instant& instant : bundle.instants) size += 6 * instant.exposures.size();
  for (const BundleCamera& camera : bundle.cameras) size += camera.lens.parameters.size() + 7;
  values_.resize(size);
  std::span<double> rest = values_;
  const auto take = [&](std::size_t count) {
    return std::exchange(rest, rest.subspan(count)).first(count);
  };
  for (const Instant& instant : bundle.instants)
    instants.push_back(take(6 * instant.exposures.size()));
  shared = rest;
  for (const BundleCamera& camera : bundle.cameras) {
    std::ranges::copy(camera.lens.parameters,
                      lenses.emplace_back(take(camera.lens.parameters.size())).begin());
    mounts.push_back(take(6));
    growths.emplace_back(take(1))[0] = camera.growth;
  }
  bow = rest;
  std::ranges::copy(bundle.bow, bow.begin());
}

std::array<double*, 5> BundleSteps::blocksOf(std::size_t instant,
                                             const BoardObservation& observation) const {
  return {instants[instant].data(), bow.data(), lenses[observation.camera].data(),
          mounts[observation.camera].data(), growths[observation.camera].data()};
}

void BundleSteps::applyTo(Bundle& bundle) const {
  for (std::size_t i = 0; i < instants.size(); ++i) {
    const double* step = instants[i].data();
    for (BoardExposure& exposure : bundle.instants[i].exposures)
      exposure.rig_from_board =
          moved(exposure.rig_from_board, Vector6d(std::exchange(step, step + 6)));
  }
  for (std::size_t i = 0; i < lenses.size(); ++i) {
    BundleCamera& camera = bundle.cameras[i];
    camera.lens.parameters.assign(lenses[i].begin(), lenses[i].end());
    camera.rig_from_camera = moved(camera.rig_from_camera, Vector6d(mounts[i].data()));
    camera.growth = growths[i][0];
  }
  bundle.bow = Vector3d(bow.data());
}

ReprojectionCost::ReprojectionCost(const Bundle& bundle, const Instant& instant,
                                   const BoardObservation& observation)
    : board_(bundle.board),
      camera_(&bundle.cameras[observation.camera]),
      observation_(&observation),
      rig_from_board_(&instant.exposures[observation.exposure].rig_from_board) {
  set_num_residuals(2 * static_cast<int>(observation.corners.size()));
  *mutable_parameter_block_sizes() = {6 * static_cast<int>(instant.exposures.size()), 3,
                                      static_cast<int>(camera_->lens.parameters.size()), 6, 1};
}

bool ReprojectionCost::Evaluate(const double* const* parameters, double* residuals,
                                double** jacobians) const {
  const std::vector<int>& sizes = parameter_block_sizes();
  const Vector6d board_step(parameters[0] + 6 * observation_->exposure);
  const BoardShape shape(parameters[1][0], parameters[1][1], parameters[1][2], parameters[4][0]);
  const double* lens = parameters[2];
  const Vector6d mount_step(parameters[3]);
  const Pose rig_from_board = moved(*rig_from_board_, board_step);
  const Pose rig_from_camera = moved(camera_->rig_from_camera, mount_step);
  const Matrix3d to_rig = rig_from_board.rotation.toRotationMatrix();
  const Matrix3d to_camera = rig_from_camera.rotation.conjugate().toRotationMatrix();
  const Matrix3d board_turn = rightJacobian(-board_step.head<3>());
  const Matrix3d mount_turn = rightJacobian(-mount_step.head<3>());
  const Eigen::DiagonalMatrix<double, 2> focal(lens[0], lens[1]);
  if (!(lens[0] > 1.0 && lens[1] > 1.0)) return false;

  for (std::size_t i = 0; i < observation_->corners.size(); ++i) {
    const Corner& corner = observation_->corners[i];
    const Vector3d turned = to_rig * placeOf(*board_, corner.id, shape);
    const Vector3d from_camera = turned + rig_from_board.translation - rig_from_camera.translation;
    lens_models::PlanePoint plane;
    if (!lens_models::toPlane(camera_->lens.model, to_camera * from_camera,
                              std::span(lens + 4, sizes[2] - 4), plane))
      return false;
    Vector2d error = (focal * plane.value + Vector2d(lens + 2) - corner.pixel) / camera_->noise_px;
    const Matrix2d by_pixel = applyCauchyLoss(error) / camera_->noise_px;
    Eigen::Map<Vector2d>(residuals + 2 * i) = error;
    if (!error.allFinite()) return false;
    if (jacobians == nullptr) continue;

    const Matrix23d by_point = by_pixel * focal * plane.by_point * to_camera;
    if (jacobians[0] != nullptr) {
      auto rows = jacobianRows(jacobians[0], i, sizes[0]);
      rows.setZero();
      rows.middleCols<6>(6 * static_cast<int>(observation_->exposure))
          << -by_point * skew(turned) * board_turn,
          by_point;
    }
    if (jacobians[2] != nullptr) {
      auto rows = jacobianRows(jacobians[2], i, sizes[2]);
      rows.leftCols<4>() << by_pixel * plane.value.asDiagonal(), by_pixel;
      for (int k = 4; k < sizes[2]; ++k)
        rows.col(k) = by_pixel * (focal * plane.by_coefficients.col(k - 4));
    }
    if (jacobians[3] != nullptr)
      jacobianRows(jacobians[3], i, 6).leftCols<6>() << by_point * skew(from_camera) * mount_turn,
          -by_point;
    const BoardPoint& point = board_->points()[corner.id];
    const Eigen::Matrix<double, 2, 4> by_shape =
        by_point * to_rig * placeByShape(*board_, point.at, point.spread);
    if (jacobians[1] != nullptr)
      jacobianRows(jacobians[1], i, 3).leftCols<3>() = by_shape.leftCols<3>();
    if (jacobians[4] != nullptr) jacobianRows(jacobians[4], i, 1).col(0) = by_shape.col(3);
  }
  return true;
}

LinearTerm exposureTiePrior(const Instant& instant) {
  const auto size = 6 * std::ssize(instant.exposures);
  LinearTerm term{Eigen::MatrixXd::Zero(size - 6, size), Eigen::VectorXd::Zero(size)};
  for (Eigen::Index row = 0; row < size - 6; row += 6) {
    const BoardExposure& exposure = instant.exposures[row / 6 + 1];
    term.weight.block<6, 6>(row, 0).diagonal() = -exposure.slack.cwiseInverse();
    term.weight.block<6, 6>(row, row + 6).diagonal() = exposure.slack.cwiseInverse();
    term.centre.segment<6>(row + 6) =
        -stepBetween(instant.exposures.front().rig_from_board, exposure.rig_from_board);
  }
  return term;
}

LinearTerm lensPrior(const BundleCamera& camera) {
  const std::vector<std::string> names = lensParameterNames(camera.lens.model);
  const auto size = std::ssize(names);
  LinearTerm term{Eigen::MatrixXd::Zero(size, size),
                  Eigen::Map<const Eigen::VectorXd>(camera.lens.parameters.data(), size)};
  // The focal length is free to double, pixels are about square and the centre is near the middle.
  const double focal = term.centre.head<2>().mean();
  term.centre.head<4>() << focal, focal, 0.5 * (camera.size.array() - 1.0);
  term.weight.topLeftCorner<2, 2>() = Matrix2d{{0.5, 0.5}, {5.0, -5.0}} / focal;
  term.weight.diagonal().segment<2>(2) = 5.0 * camera.size.cwiseInverse();
  for (Eigen::Index i = 4; i < size; ++i) {
    const bool radial = names[i].starts_with('k');
    const bool tangential = names[i].starts_with('p');
    if (radial || tangential) term.centre[i] = 0.0;
    term.weight(i, i) = radial ? 0.2 : 1.0;
    if (tangential) term.weight(i, i) = 20.0;
  }
  return term;
}

LinearTerm bowPrior(const Board& board) {
  return {Matrix3d::Identity() / (0.02 * board.halfSize().norm()), Vector3d::Zero()};
}

LinearTerm growthPrior() {
  return {Eigen::MatrixXd::Constant(1, 1, 10.0), Eigen::VectorXd::Zero(1)};
}

}  // namespace boresight
