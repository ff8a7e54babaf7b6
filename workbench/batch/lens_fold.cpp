#include "workbench/batch/lens_fold.h"

#include <Eigen/Cholesky>

#include "calib/camera/lens_fit.h"

namespace boresight {

LensFold foldRadialShapes(Batch& batch, std::size_t camera) {
  BatchCamera& own = batch.cameras[camera];
  const auto size = std::ssize(own.lens.parameters);
  LensFold fold{Eigen::MatrixX3d::Zero(size, 3), Eigen::MatrixXd::Zero(size, size)};
  const std::optional<Lens> lens = lensOf(own.lens);
  if (!lens) return fold;
  // The prior keeps a model with many coefficients from taking large steps that cancel.
  const Eigen::MatrixXd weight = batch.priors[camera].weight.bottomRightCorner(size, size);
  Eigen::MatrixXd normal = weight.transpose() * weight;
  Eigen::MatrixX3d right = Eigen::MatrixX3d::Zero(size, 3);
  Matrix3d squares = Matrix3d::Zero();
  Eigen::Matrix2Xd jacobian(2, size);
  double count = 0.0;
  for (const BatchLandmark& landmark : batch.landmarks) {
    for (const BatchObservation& seen : landmark.observations) {
      if (!seen.used || batch.views[seen.view].camera != camera) continue;
      const std::optional<Vector3d> bearing = lens->unproject(seen.pixel);
      if (!bearing || !lens->project(*bearing, nullptr, &jacobian)) continue;
      const Matrix23d shapes = own.radialShapes(seen.pixel - Vector2d(&own.lens.parameters[2]));
      normal += jacobian.transpose() * jacobian;
      right += jacobian.transpose() * shapes;
      squares += shapes.transpose() * shapes;
      count += 1.0;
    }
  }
  fold.lens_by_radial = normal.ldlt().solve(right);
  const double left =
      own.radial_px.dot((squares - right.transpose() * fold.lens_by_radial) * own.radial_px);
  fold.left_px = std::sqrt(std::max(left, 0.0) / std::max(count, 1.0));
  fold.covariance = std::max(left, 0.0) / static_cast<double>(size) *
                    normal.ldlt().solve(Eigen::MatrixXd::Identity(size, size));
  Eigen::VectorXd step = Eigen::VectorXd::Zero(own.blockSize());
  step.segment<3>(kRadialPart) = -own.radial_px;
  step.tail(size) = fold.lens_by_radial * own.radial_px;
  own.move(step);
  return fold;
}

}  // namespace boresight
