#include "io/sim/terrain.h"

#include "core/base/random.h"

namespace boresight {
namespace {

constexpr int kGroundTile = 8;
constexpr double kGroundTexelM = 0.15;
constexpr float kSkyLight = 0.0F;

/// Where a corner's ray meets the ground.
struct GroundHit {
  Eigen::Vector2f texel = Eigen::Vector2f::Zero();
  float warmth = kSkyLight;
  float contrast = 0.0F;
  bool found = false;
  Vector2d among_patches = Vector2d::Zero();  ///< In the frame of the moving patches.
};

GroundHit hitAt(const Vector2d& place) {
  const double field = std::sin(0.031 * place.x() + 2.0 * std::sin(0.011 * place.y())) *
                       std::sin(0.027 * place.y() + 1.0);
  const double warmth = std::sin(0.043 * place.y() + 1.5 * std::sin(0.037 * place.x()));
  // Turned, so that no flight along an axis runs along the pattern's edges or meets its repeats.
  return {(Eigen::Rotation2Dd(0.4) * place / kGroundTexelM).cast<float>(),
          static_cast<float>(0.5 + 0.2 * warmth), static_cast<float>(0.22 + 0.17 * field), true};
}

/// At the top left, top right, bottom left and bottom right of a tile.
using TileHits = std::array<const GroundHit*, 4>;

/// A value of the corners, interpolated to each pixel of their tile.
template <typename Value>
Texture::Batch acrossTile(const TileHits& corners, const Value& value) {
  static const Eigen::Matrix<float, Texture::kBatch, 4> kShares = [] {
    Eigen::Matrix<float, Texture::kBatch, 4> shares;
    for (int i = 0; i < Texture::kBatch; ++i) {
      const Eigen::Array2f at =
          Eigen::Array2i(i % kGroundTile, i / kGroundTile).cast<float>() / kGroundTile;
      shares.row(i) << (1 - at.x()) * (1 - at.y()), at.x() * (1 - at.y()), (1 - at.x()) * at.y(),
          at.x() * at.y();
    }
    return shares;
  }();
  return value(*corners[0]) * kShares.col(0) + value(*corners[1]) * kShares.col(1) +
         value(*corners[2]) * kShares.col(2) + value(*corners[3]) * kShares.col(3);
}

/// Lays the nearest moving patch over `light`, where it reaches into the tile.
void coverWithPatch(const Texture& texture, const TileHits& corners, float footprint,
                    Texture::Batch& light) {
  constexpr auto kHalfSide = static_cast<float>(0.5 * GroundPatches::kSideM / kGroundTexelM);
  const Vector2d centre = GroundPatches::kSpacingM *
                          (corners[0]->among_patches / GroundPatches::kSpacingM).array().round();
  const auto texels = [&](int axis) {
    return acrossTile(corners, [&](const GroundHit& hit) {
      return static_cast<float>((hit.among_patches[axis] - centre[axis]) / kGroundTexelM);
    });
  };
  const Texture::Batch u = texels(0);
  const Texture::Batch v = texels(1);
  const Texture::Batch cover =
      (0.5F + (kHalfSide - u.abs().max(v.abs())) / footprint).max(0.0F).min(1.0F);
  if (!(cover.maxCoeff() > 0.0F)) return;
  const Texture::Batch pattern =
      texture.sample(u, v, Texture::Batch::Constant(footprint), footprint);
  light += cover * (0.5F + 0.35F * pattern - light);
}

Texture::Batch shadeGround(const Texture& texture, const TileHits& corners, bool with_patches) {
  if (!std::ranges::all_of(corners, &GroundHit::found)) return Texture::Batch::Constant(kSkyLight);
  const auto across = [&](const auto& value) { return acrossTile(corners, value); };
  const float footprint = 1.3F / kGroundTile *
                          std::sqrt((corners[1]->texel - corners[0]->texel).norm() *
                                    (corners[2]->texel - corners[0]->texel).norm());
  const Texture::Batch pattern =
      texture.sample(across([](const GroundHit& hit) { return hit.texel.x(); }),
                     across([](const GroundHit& hit) { return hit.texel.y(); }),
                     Texture::Batch::Constant(footprint), footprint);
  Texture::Batch light = across([](const GroundHit& hit) { return hit.warmth; }) +
                         across([](const GroundHit& hit) { return hit.contrast; }) * pattern;
  if (with_patches) coverWithPatch(texture, corners, footprint, light);
  return light;
}

}  // namespace

Terrain::Terrain(std::uint64_t seed) {
  Random random(seed, 7);
  double length_m = 700.0;
  for (Wave& wave : waves_) {
    const double heading = random.uniform(0.0, 2.0 * kPi);
    wave = {2.0 * kPi / length_m * Vector2d(std::cos(heading), std::sin(heading)),
            random.uniform(0.0, 2.0 * kPi), 0.011 * length_m};
    length_m *= 0.62;
  }
  level_m_ = -heightAt(Vector2d::Zero());
}

double Terrain::heightAt(const Vector2d& place, Vector2d* slope) const {
  double height_m = level_m_;
  Vector2d rise = Vector2d::Zero();
  for (const Wave& wave : waves_) {
    const double angle = wave.wave_number.dot(place) + wave.phase;
    height_m += wave.height_m * std::sin(angle);
    rise += wave.height_m * std::cos(angle) * wave.wave_number;
  }
  if (slope != nullptr) *slope = rise;
  return height_m;
}

std::optional<double> Terrain::range(const Vector3d& origin, const Vector3d& direction,
                                     std::optional<double> guess_m) const {
  constexpr double kFlattestRay = 0.2;
  if (direction.z() > -kFlattestRay) return std::nullopt;
  double range_m = guess_m ? *guess_m : (heightAt(origin.head<2>()) - origin.z()) / direction.z();
  for (int step = 0; step < 30; ++step) {  // Newton's method.
    const Vector3d point = origin + range_m * direction;
    Vector2d slope;
    const double above_m = point.z() - heightAt(point.head<2>(), &slope);
    const double further_m =
        above_m / std::max(slope.dot(direction.head<2>()) - direction.z(), 0.5 * kFlattestRay);
    range_m += further_m;
    if (std::abs(further_m) < 0.002 * range_m) return range_m;
  }
  return std::nullopt;
}

TerrainRenderer::TerrainRenderer(const Camera& camera, std::optional<GroundPatches> patches)
    : width_(camera.width),
      height_(camera.height),
      columns_((width_ + kGroundTile - 1) / kGroundTile + 1),
      patches_(std::move(patches)) {
  for (int y = 0; y < height_ + kGroundTile; y += kGroundTile) {
    for (int column = 0; column < columns_; ++column)
      bearings_.push_back(
          camera.lens.value().unproject(Eigen::Vector2i(column * kGroundTile, y).cast<double>()));
  }
}

std::vector<float> TerrainRenderer::render(const Terrain& terrain, const Texture& texture,
                                           const SimulatedShutter& shutter) const {
  std::vector<GroundHit> hits(bearings_.size());
  std::array<std::optional<double>, 2> before;  // The last two ranges along the row.
  // Each row of corners is cast at its own time, so the pixels between two rows get theirs.
  int row = -kGroundTile;
  Pose world_from_camera;
  for (std::size_t i = 0; i < hits.size(); ++i) {
    if (i % columns_ == 0) {
      before = {};
      row += kGroundTile;
      world_from_camera = shutter.poseOf(row);
    }
    const std::optional<Vector3d>& bearing = bearings_[i];
    if (!bearing) continue;
    const Vector3d direction = world_from_camera.rotation * *bearing;
    const auto& [older, last] = before;
    const std::optional<double> range_m = terrain.range(
        world_from_camera.translation, direction, older && last ? 2.0 * *last - *older : last);
    before = {last, range_m};
    if (!range_m) continue;
    const Vector2d place = (world_from_camera.translation + *range_m * direction).head<2>();
    hits[i] = hitAt(place);
    if (patches_) hits[i].among_patches = patches_->toPatches(place, shutter.timeOf(row));
  }

  std::vector<float> image(static_cast<std::size_t>(width_) * height_);
  for (int top = 0; top < height_; top += kGroundTile) {
    for (int left = 0; left < width_; left += kGroundTile) {
      const GroundHit* hit = &hits[top / kGroundTile * columns_ + left / kGroundTile];
      const Texture::Batch light = shadeGround(
          texture, {hit, hit + 1, hit + columns_, hit + columns_ + 1}, patches_.has_value());
      for (std::ptrdiff_t y = 0; y < std::min(kGroundTile, height_ - top); ++y)
        std::copy_n(light.data() + y * kGroundTile, std::min(kGroundTile, width_ - left),
                    &image[(top + y) * width_ + left]);
    }
  }
  return image;
}

}  // namespace boresight
