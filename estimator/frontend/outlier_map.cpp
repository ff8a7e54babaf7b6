#include "estimator/frontend/outlier_map.h"

namespace boresight {
namespace {

constexpr float kOutlierMemoryImages = 100.0F;
/// A healthy flight rejects a feature in a region every few seconds.
constexpr float kExcludeAbove = 2.0F;
/// An outlier counts this much in the regions around its own.
constexpr float kNeighbourShare = 0.25F;
constexpr std::uint32_t kLastingImages = 20;
constexpr std::size_t kEnoughLasting = 10;

}  // namespace

Eigen::Array2i OutlierMap::regionOf(const Camera& camera, const Eigen::Vector2f& pixel) {
  const Eigen::Array2i shape(kColumns, kRows);
  const Eigen::Array2i size(camera.width, camera.height);
  return (pixel.array().cast<int>() * shape / size).max(0).min(shape - 1);
}

void OutlierMap::update(const Camera& camera, std::span<const Track> tracks) {
  outliers_ *= 1.0F - 1.0F / kOutlierMemoryImages;
  std::size_t lasting = 0;
  for (const Track& track : tracks) {
    if (track.age < kLastingImages || track.gates.fixed) continue;
    const Eigen::Array2i region = regionOf(camera, track.warp.centre);
    outliers_(region.x(), region.y()) *= 0.5F;
    ++lasting;
  }
  has_enough_ = lasting >= kEnoughLasting;
}

void OutlierMap::noteOutlier(const Camera& camera, const Eigen::Vector2f& pixel) {
  const Eigen::Array2i region = regionOf(camera, pixel);
  const Eigen::Array2i low = (region - 1).max(0);
  const Eigen::Array2i size = (region + 2).min(Eigen::Array2i(kColumns, kRows)) - low;
  outliers_.block(low.x(), low.y(), size.x(), size.y()) += kNeighbourShare;
  outliers_(region.x(), region.y()) += 1.0F - kNeighbourShare;
}

bool OutlierMap::excludes(const Camera& camera, const Eigen::Vector2f& pixel) const {
  const Eigen::Array2i region = regionOf(camera, pixel);
  return has_enough_ && outliers_(region.x(), region.y()) > kExcludeAbove;
}

}  // namespace boresight
