#include "estimator/multiview/ray_triangulation.h"

#include <Eigen/Eigenvalues>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Each ray's cross product with the point is linear in the inverse depth.
double fitInverseDepth(const Ray& first, std::span<const Ray> others) {
  double information = 1e-12;
  double pull = 0.0;
  for (const Ray& ray : others) {
    const Vector3d slope = ray.direction.cross(first.origin - ray.origin);
    information += slope.squaredNorm();
    pull -= slope.dot(ray.direction.cross(first.direction));
  }
  return pull / information;
}

}  // namespace

RayFit triangulateRays(std::span<const Ray> rays, double tolerance_rad) {
  constexpr std::size_t kHypotheses = 5;
  const Ray& first = rays.front();
  RayFit best;
  double least_cost = std::numeric_limits<double>::max();
  for (std::size_t i = 0; i < std::min(kHypotheses, rays.size() - 1); ++i) {
    // Pair it with rays from the later half, which have the longest baselines.
    const std::size_t other =
        rays.size() - 1 - i * std::max<std::size_t>(1, rays.size() / (2 * kHypotheses));
    const RayFit fit{fitInverseDepth(first, rays.subspan(other, 1))};
    double cost = 0.0;
    for (const Ray& ray : rays) cost += square(std::min(fit.errorRad(first, ray), tolerance_rad));
    if (cost < least_cost) std::tie(least_cost, best) = std::pair(cost, fit);
  }

  std::vector<Ray> inliers;
  std::ranges::copy_if(rays, std::back_inserter(inliers),
                       [&](const Ray& ray) { return best.errorRad(first, ray) <= tolerance_rad; });
  Matrix3d across = Matrix3d::Zero();
  for (const Ray& ray : inliers)
    across += Matrix3d::Identity() - ray.direction * ray.direction.transpose();
  const Vector3d values = Eigen::SelfAdjointEigenSolver<Matrix3d>()
                              .computeDirect(across, Eigen::EigenvaluesOnly)
                              .eigenvalues();
  return {fitInverseDepth(first, inliers), values[2] / std::max(values[0], 1e-12), inliers.size()};
}

}  // namespace boresight
