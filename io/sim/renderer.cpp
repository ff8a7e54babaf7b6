#include "io/sim/renderer.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace boresight {
namespace {

using Eigen::Vector3f;
using Batch = Texture::Batch;
using Directions = Eigen::Matrix<float, Texture::kBatch, 3>;
using Faces = Eigen::Array<int, Texture::kBatch, 1>;

constexpr int kTile = 8;
constexpr float kFurthestM = 1e4F;
/// A face is numbered 3 * block + the axis of its normal; only one of each pair can face the
/// camera.
constexpr int kNoFace = -1;

// These pass by value, since std::min's references keep a loop from being vectorised.
float lesser(float a, float b) { return a < b ? a : b; }
float greater(float a, float b) { return a > b ? a : b; }

/// The scene as seen by one row of tiles, whose eight rows of pixels each have their own time and
/// pose. Directions are in the world's axes.
struct View {
  const Scene& scene;
  const Texture& texture;
  /// For each pixel of a tile, the camera's position and its rotation matrix, column by column.
  Directions positions;
  Eigen::Array<float, Texture::kBatch, 9> rotations;
  /// For each block that moves, its number and `positions` less its shift.
  std::vector<std::pair<int, Directions>> moving;

  View(const Scene& seen, const Texture& pattern, const SimulatedShutter& shutter, int top)
      : scene(seen), texture(pattern) {
    for (int y = 0; y < kTile; ++y) {
      const Pose pose = shutter.poseOf(top + y);
      const Eigen::Matrix3f rotation = pose.rotation.toRotationMatrix().cast<float>();
      for (int i = 0; i < 3; ++i)
        positions.col(i).segment<kTile>(y * kTile).setConstant(
            static_cast<float>(pose.translation[i]));
      for (int i = 0; i < 9; ++i)
        rotations.col(i).segment<kTile>(y * kTile).setConstant(rotation(i));
    }
    for (int number = 0; number < std::ssize(scene.blocks); ++number) {
      const Block& block = scene.blocks[number];
      if (!block.shift) continue;
      // Eight rows take well under a millisecond, in which a block moves in a straight line.
      const Vector3d first = block.shift(shutter.timeOf(top));
      const Vector3d step = (block.shift(shutter.timeOf(top + kTile)) - first) / kTile;
      Directions& shifted = moving.emplace_back(number, positions).second;
      for (int y = 0; y < kTile; ++y)
        shifted.middleRows<kTile>(y * kTile).rowwise() -=
            (first + y * step).cast<float>().transpose();
    }
  }

  /// Where the rays start, in the frame in which that block stands still.
  [[nodiscard]] const Directions& originsFor(int block) const {
    for (const auto& [number, shifted] : moving) {
      if (number == block) return shifted;
    }
    return positions;
  }

  [[nodiscard]] Directions toWorld(const Directions& bearings) const {
    Directions directions;
    for (int axis = 0; axis < 3; ++axis) {
      directions.col(axis) = bearings.col(0).array() * rotations.col(axis) +
                             bearings.col(1).array() * rotations.col(3 + axis) +
                             bearings.col(2).array() * rotations.col(6 + axis);
    }
    return directions;
  }

  /// The nearest face among `blocks` in each direction, by the slab test.
  [[nodiscard]] Faces cast(const Directions& directions, std::span<const int> blocks) const {
    const Directions inverse = directions.cwiseInverse();
    Batch nearest = Batch::Constant(kFurthestM);
    Faces faces = Faces::Constant(kNoFace);
    for (const int number : blocks) {
      const Vector3f low = scene.blocks[number].low;
      const Vector3f high = scene.blocks[number].high;
      const Directions& origins = originsFor(number);
#pragma omp simd
      for (int i = 0; i < Texture::kBatch; ++i) {
        float enter = 0.0F;
        float leave = nearest[i];
        int face = kNoFace;
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; ++axis) {
          const float a = (low[axis] - origins(i, axis)) * inverse(i, axis);
          const float b = (high[axis] - origins(i, axis)) * inverse(i, axis);
          face = lesser(a, b) > enter ? 3 * number + axis : face;
          enter = greater(lesser(a, b), enter);
          leave = lesser(greater(b, a), leave);
        }
        const bool hit = (enter > 0.0F ? enter : kFurthestM) < leave;
        faces[i] = hit ? face : faces[i];
        nearest[i] = hit ? enter : nearest[i];
      }
    }
    return faces;
  }

  /// What the plane of `face` shows in each direction, times the share of each pixel that it
  /// covers.
  [[nodiscard]] Batch shade(const Directions& directions, const Batch& angles, int face,
                            const Batch& cover) const {
    constexpr std::array<float, 3> kLight{0.85F, 1.0F, 1.1F};
    const Block& block = scene.blocks[face / 3];
    const int axis = face % 3;
    if (block.contrast == 0.0F) return kLight[axis] * block.brightness * cover;
    const float per_metre = block.fineness / scene.texel_m;
    const auto origins = originsFor(face / 3).array();
    const Batch height_m =
        (block.low[axis] - origins.col(axis)).max(origins.col(axis) - block.high[axis]);
    const Batch slant = directions.col(axis).array().abs().max(1e-3F).inverse();
    const Batch distance = height_m * per_metre * slant;
    const Batch footprint = 1.3F * distance * angles * slant.sqrt();
    // Each face shows another part of the pattern.
    const auto along = [&](int other, int shift) -> Batch {
      return distance * directions.col(other).array() +
             (origins.col(other) * per_metre + static_cast<float>(face * shift % 1024));
    };
    const Batch pattern =
        texture.sample(along(axis == 0 ? 1 : 0, 611), along(axis == 2 ? 1 : 2, 277), footprint,
                       (footprint * cover).sum() / cover.sum());
    return kLight[axis] * (block.brightness + block.contrast * pattern) * cover;
  }

  /// A tile that an edge may cross. Four rays a pixel, on a rotated grid, find what each face
  /// covers.
  [[nodiscard]] Batch shadeMixed(const Directions& directions, const Batch& angles,
                                 std::span<const int> blocks) const {
    constexpr int kMiddle = 3 * kTile + 3;
    const Eigen::RowVector3f right = directions.row(kMiddle + 1) - directions.row(kMiddle);
    const Eigen::RowVector3f below = directions.row(kMiddle + kTile) - directions.row(kMiddle);
    const bool whole = angles.minCoeff() > 0.0F;
    Eigen::Array<int, Texture::kBatch, 4> faces;
    int column = 0;
    for (const auto& [x, y] :
         {std::pair(0.125F, 0.375F), {-0.375F, 0.125F}, {-0.125F, -0.375F}, {0.375F, -0.125F}}) {
      faces.col(column++) = cast(
          whole ? Directions(directions.rowwise() + (x * right + y * below)) : directions, blocks);
    }
    Batch light = Batch::Zero();
    for (int face = faces.maxCoeff(); face != kNoFace; face = faces.maxCoeff()) {
      Batch cover = Batch::Zero();
      for (column = 0; column < 4; ++column) {
        for (int i = 0; i < Texture::kBatch; ++i) {
          cover[i] += faces(i, column) == face ? 0.25F : 0.0F;
          faces(i, column) = faces(i, column) == face ? kNoFace : faces(i, column);
        }
      }
      light += shade(directions, angles, face, cover);
    }
    return light;
  }
};

/// Collects the blocks that the tiles around one see at their centres; true if all see a single
/// face.
bool blocksAround(const Eigen::Map<const Eigen::ArrayXXi>& centres, int column, int row,
                  std::vector<int>& blocks) {
  blocks.clear();
  bool single = true;
  for (int y = std::max(row - 2, 0); y < std::min<Eigen::Index>(row + 3, centres.cols()); ++y) {
    for (int x = std::max(column - 2, 0); x < std::min<Eigen::Index>(column + 3, centres.rows());
         ++x) {
      const int face = centres(x, y);
      if (face == centres(column, row) && !blocks.empty()) continue;
      single = single && face == centres(column, row) && face != kNoFace;
      if (face != kNoFace && std::ranges::find(blocks, face / 3) == blocks.end())
        blocks.push_back(face / 3);
    }
  }
  if (const int own = centres(column, row);
      own != kNoFace && std::ranges::find(blocks, own / 3) == blocks.end())
    blocks.push_back(own / 3);
  return single;
}

}  // namespace

Renderer::Renderer(const Camera& camera)
    : width_(camera.width),
      height_(camera.height),
      columns_((width_ + kTile - 1) / kTile),
      rows_((height_ + kTile - 1) / kTile) {
  tiles_.reserve(static_cast<std::size_t>(columns_) * rows_);
  for (int number = 0; number < columns_ * rows_; ++number) {
    Tile& tile = tiles_.emplace_back();
    for (int i = 0; i < Texture::kBatch; ++i) {
      const Eigen::Vector2i pixel(number % columns_ * kTile + i % kTile,
                                  number / columns_ * kTile + i / kTile);
      Matrix23d jacobian;
      const std::optional<Vector3d> bearing =
          camera.lens.value().unproject(pixel.cast<double>(), &jacobian);
      tile.bearings.row(i) = bearing.value_or(Vector3d::UnitZ()).cast<float>();
      tile.angles[i] =
          bearing
              ? static_cast<float>(1.0 / std::sqrt(jacobian.row(0).cross(jacobian.row(1)).norm()))
              : 0.0F;
    }
  }
}

std::vector<float> Renderer::render(const Scene& scene, const Texture& texture,
                                    const SimulatedShutter& shutter) const {
  std::vector<View> views;
  views.reserve(rows_);
  for (int row = 0; row < rows_; ++row) views.emplace_back(scene, texture, shutter, row * kTile);

  // One ray for each tile tries every block; a tile's pixels then try only those found nearby.
  std::vector<int> blocks(scene.blocks.size());
  std::iota(blocks.begin(), blocks.end(), 0);
  std::vector<int> centres;
  for (int row = 0; row < rows_; ++row) {
    for (int first = 0; first < columns_; first += Texture::kBatch) {
      const int count = std::min(Texture::kBatch, columns_ - first);
      Directions bearings;
      for (int i = 0; i < Texture::kBatch; ++i)
        bearings.row(i) =
            tiles_[row * columns_ + first + std::min(i, count - 1)].bearings.row(4 * kTile + 4);
      const Faces faces = views[row].cast(views[row].toWorld(bearings), blocks);
      centres.insert(centres.end(), faces.data(), faces.data() + count);
    }
  }

  std::vector<float> image(static_cast<std::size_t>(width_) * height_);
  for (int number = 0; number < columns_ * rows_; ++number) {
    const Tile& tile = tiles_[number];
    const int left = number % columns_ * kTile;
    const int top = number / columns_ * kTile;
    const View& view = views[number / columns_];
    const Directions directions = view.toWorld(tile.bearings);
    const Batch light =
        blocksAround({centres.data(), columns_, rows_}, left / kTile, top / kTile, blocks)
            ? view.shade(directions, tile.angles, centres[number], Batch::Ones())
            : view.shadeMixed(directions, tile.angles, blocks);
    for (int y = 0; y < std::min(kTile, height_ - top); ++y) {
      for (int x = 0; x < std::min(kTile, width_ - left); ++x) {
        image[(top + y) * width_ + left + x] =
            tile.angles[y * kTile + x] > 0.0F ? light[y * kTile + x] : 0.0F;
      }
    }
  }
  return image;
}

}  // namespace boresight
