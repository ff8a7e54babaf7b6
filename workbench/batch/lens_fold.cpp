#include "workbench/batch/lens_fold.h"

#include <Eigen/Cholesky>

#include "calib/camera/lens_fit.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// The estimator's Cauchy loss has about this scale. Under it, corners that a model cannot fit do
/// not spoil the middle of the image.
constexpr double kFoldScalePx = 0.5;
constexpr int kFoldRounds = 8;
constexpr std::size_t kMostFoldedPixels = 5000;

struct FoldedPixel {
  Eigen::Matrix2Xd by_lens;
  Matrix23d shapes;
};

std::vector<FoldedPixel> pixelsToFold(const Batch& batch, std::size_t camera) {
  const BatchCamera& own = batch.cameras[camera];
  std::vector<Vector2d> seen_px;
  for (const BatchLandmark& landmark : batch.landmarks) {
    for (const BatchObservation& seen : landmark.observations) {
      if (seen.used && batch.views[seen.view].camera == camera) seen_px.push_back(seen.pixel);
    }
  }
  const std::optional<Lens> lens = lensOf(own.lens);
  std::vector<FoldedPixel> pixels;
  Eigen::Matrix2Xd jacobian(2, own.lens.parameters.size());
  for (std::size_t i = 0; lens && i < seen_px.size(); i += 1 + seen_px.size() / kMostFoldedPixels) {
    const std::optional<Vector3d> bearing = lens->unproject(seen_px[i]);
    if (bearing && lens->project(*bearing, nullptr, &jacobian))
      pixels.push_back(
          {jacobian, own.radialShapes(seen_px[i] - Vector2d(&own.lens.parameters[2]))});
  }
  return pixels;
}

}  // namespace

Eigen::MatrixXd LensFold::cameraCovariance(const Eigen::MatrixXd& of_calibration,
                                           Eigen::Index start) const {
  const Eigen::Index lens_size = lens_by_radial.rows();
  const Eigen::Index size = kLensPart + lens_size;
  Eigen::MatrixXd map = Eigen::MatrixXd::Identity(size, size);
  map.block(kLensPart, kRadialPart, lens_size, 3) = lens_by_radial;
  Eigen::MatrixXd own = map * of_calibration.block(start, start, size, size) * map.transpose();
  own.bottomRightCorner(lens_size, lens_size) += covariance;
  return own;
}

LensFold foldRadialShapes(Batch& batch, std::size_t camera) {
  BatchCamera& own = batch.cameras[camera];
  const auto size = std::ssize(own.lens.parameters);
  const std::vector<FoldedPixel> pixels = pixelsToFold(batch, camera);
  // The prior keeps a model with many coefficients from taking large steps that cancel.
  const Eigen::MatrixXd prior = batch.priors[camera].weight.bottomRightCorner(size, size);
  LensFold fold{Eigen::MatrixX3d::Zero(size, 3), {}};
  for (int round = 0; round < kFoldRounds; ++round) {
    const Eigen::VectorXd step = fold.lens_by_radial * own.radial_px;
    Eigen::MatrixXd normal = prior.transpose() * prior;
    Eigen::MatrixX3d right = Eigen::MatrixX3d::Zero(size, 3);
    double squares = 0.0;
    double weighted_squares = 0.0;
    for (const auto& [by_lens, shapes] : pixels) {
      const double left = (shapes * own.radial_px - by_lens * step).squaredNorm();
      const double weight = round == 0 ? 1.0 : 1.0 / (1.0 + left / square(kFoldScalePx));
      normal += weight * by_lens.transpose() * by_lens;
      right += weight * by_lens.transpose() * shapes;
      squares += left;
      weighted_squares += weight * left;
    }
    const Eigen::MatrixXd inverse = normal.ldlt().solve(Eigen::MatrixXd::Identity(size, size));
    fold = {inverse * right, weighted_squares / static_cast<double>(size) * inverse,
            std::sqrt(squares / static_cast<double>(std::max<std::size_t>(pixels.size(), 1)))};
  }
  Eigen::VectorXd step = Eigen::VectorXd::Zero(own.blockSize());
  step.segment<3>(kRadialPart) = -own.radial_px;
  step.tail(size) = fold.lens_by_radial * own.radial_px;
  own.move(step);
  return fold;
}

}  // namespace boresight
