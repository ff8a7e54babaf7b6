#include "calib/camera/lens_change.h"

namespace boresight {

std::optional<LensChange> lensChange(const CameraResult& now, const Camera& before) {
  const Camera& camera = now.camera;
  if (!camera.lens || !before.lens || camera.imageBox() != before.imageBox()) return std::nullopt;
  const Eigen::Array2d cell(1.0 * camera.width / static_cast<double>(now.coverage.rows()),
                            1.0 * camera.height / static_cast<double>(now.coverage.cols()));
  std::vector<std::pair<Vector2d, Vector3d>> rays;
  Matrix3d correlation = Matrix3d::Zero();
  for (Eigen::Index i = 0; i < now.coverage.size(); ++i) {
    const Vector2d pixel =
        cell * (Eigen::Array2d(i % now.coverage.rows(), i / now.coverage.rows()) + 0.5) - 0.5;
    const std::optional<Vector3d> own = camera.lens->unproject(pixel);
    const std::optional<Vector3d> other = before.lens->unproject(pixel);
    if (now.coverage(i) == 0.0 || !own || !other) continue;
    rays.emplace_back(pixel, *other);
    correlation += *own * other->transpose();
  }
  if (rays.size() < 3) return std::nullopt;
  const Matrix3d turn = nearestRotation(correlation);
  double sum = 0.0;
  for (const auto& [pixel, ray] : rays)
    sum += (camera.lens->project(turn * ray).value_or(pixel) - pixel).squaredNorm();
  return LensChange{Quaterniond(turn), std::sqrt(sum / static_cast<double>(rays.size()))};
}

}  // namespace boresight
