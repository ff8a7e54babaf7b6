#include "core/sim/renderer.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace boresight {
namespace {

using Eigen::Vector3f;

constexpr int kTile = 8;
/// A face is numbered 3 * block + the axis of its normal; only one of each pair can face the
/// camera.
constexpr int kNoFace = -1;

/// The scene as seen from one position.
class View {
 public:
  View(const Scene& scene, const Texture& texture, const Pose& world_from_camera)
      : scene_(scene),
        texture_(texture),
        rotation_(world_from_camera.rotation.toRotationMatrix().cast<float>()),
        origin_(world_from_camera.translation.cast<float>()) {}

  /// The nearest face among `blocks`, by the slab test.
  [[nodiscard]] int cast(const Vector3f& bearing, std::span<const int> blocks) const {
    const Eigen::Array3f inverse = (rotation_ * bearing).array().inverse();
    float nearest = 1e9F;
    int face = kNoFace;
    for (const int number : blocks) {
      const Block& block = scene_.blocks[number];
      const Eigen::Array3f a = (block.low - origin_).array() * inverse;
      const Eigen::Array3f b = (block.high - origin_).array() * inverse;
      int axis = 0;
      const float enter = a.min(b).maxCoeff(&axis);
      if (enter > 0.0F && enter < nearest && enter <= a.max(b).minCoeff()) {
        nearest = enter;
        face = 3 * number + axis;
      }
    }
    return face;
  }

  [[nodiscard]] float shade(const Renderer::Ray& ray, int face) const {
    if (face == kNoFace || ray.angle == 0.0F) return 0.0F;
    constexpr std::array<float, 3> kLight{0.85F, 1.0F, 1.1F};
    const Block& block = scene_.blocks[face / 3];
    const int axis = face % 3;
    if (block.contrast == 0.0F) return kLight[axis] * block.brightness;
    const Vector3f direction = rotation_ * ray.bearing;
    const float distance =
        ((direction[axis] > 0.0F ? block.low : block.high)[axis] - origin_[axis]) / direction[axis];
    const float per_metre = 1.0F / scene_.texel_m;
    const Vector3f point = (origin_ + distance * direction) * per_metre;
    const float footprint =
        1.3F * distance * ray.angle * per_metre / std::sqrt(std::abs(direction[axis]));
    // Each face shows another part of the pattern.
    const auto shift = static_cast<float>(face * 611 % 2048);
    const float pattern = texture_.sample(point[axis == 0 ? 1 : 0] + shift,
                                          point[axis == 2 ? 1 : 2] + 3.0F * shift, footprint);
    return kLight[axis] * (block.brightness + block.contrast * pattern);
  }

  /// The mean of four rays on a rotated grid, for a pixel that an edge crosses.
  [[nodiscard]] float shadeEdge(const Renderer::Ray& ray, std::span<const int> blocks) const {
    const Vector3f first = ray.bearing.unitOrthogonal() * ray.angle;
    const Vector3f second = ray.bearing.cross(first);
    float sum = 0.0F;
    for (const auto& [a, b] :
         {std::pair(0.125F, 0.375F), {-0.375F, 0.125F}, {-0.125F, -0.375F}, {0.375F, -0.125F}}) {
      const Renderer::Ray part{ray.bearing + a * first + b * second, ray.angle};
      sum += shade(part, cast(part.bearing, blocks));
    }
    return 0.25F * sum;
  }

 private:
  const Scene& scene_;
  const Texture& texture_;
  Eigen::Matrix3f rotation_;
  Vector3f origin_;
};

/// The faces at the corners of all tiles. Only those near a tile are tried for its pixels.
struct CornerFaces {
  int columns = 0;
  int rows = 0;
  std::vector<int> faces;

  /// Collects the blocks around a tile; true if a single face fills all of it.
  bool around(int tile_x, int tile_y, std::vector<int>& blocks) const {
    blocks.clear();
    bool single = true;
    for (int y = std::max(tile_y - 1, 0); y < std::min(tile_y + 3, rows); ++y) {
      for (int x = std::max(tile_x - 1, 0); x < std::min(tile_x + 3, columns); ++x) {
        const int face = at(x, y);
        single = single && face == at(tile_x, tile_y);
        if (face != kNoFace && std::ranges::find(blocks, face / 3) == blocks.end())
          blocks.push_back(face / 3);
      }
    }
    return single;
  }
  [[nodiscard]] int at(int x, int y) const { return faces[y * columns + x]; }
};

}  // namespace

Renderer::Renderer(const Camera& camera) : width_(camera.width), height_(camera.height) {
  rays_.reserve(static_cast<std::size_t>(width_) * height_);
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      Matrix23d jacobian;
      Ray& ray = rays_.emplace_back();
      if (const std::optional<Vector3d> bearing =
              camera.lens.value().unproject({x, y}, &jacobian)) {
        ray = {bearing->cast<float>(),
               static_cast<float>(1.0 / std::sqrt(jacobian.row(0).cross(jacobian.row(1)).norm()))};
      }
    }
  }
}

std::vector<float> Renderer::render(const Scene& scene, const Texture& texture,
                                    const Pose& world_from_camera) const {
  const View view(scene, texture, world_from_camera);
  const auto ray = [&](int x, int y) -> const Ray& {
    return rays_[std::clamp(y, 0, height_ - 1) * width_ + std::clamp(x, 0, width_ - 1)];
  };
  std::vector<int> blocks(scene.blocks.size());
  std::iota(blocks.begin(), blocks.end(), 0);
  CornerFaces corners{(width_ + kTile - 1) / kTile + 1, (height_ + kTile - 1) / kTile + 1, {}};
  for (int i = 0; i < corners.columns * corners.rows; ++i) {
    const Ray& corner = ray(i % corners.columns * kTile, i / corners.columns * kTile);
    corners.faces.push_back(corner.angle == 0.0F ? kNoFace : view.cast(corner.bearing, blocks));
  }

  std::vector<float> image(rays_.size());
  constexpr int kPadded = kTile + 2;
  std::array<int, std::size_t{kPadded} * kPadded> faces{};
  for (int top = 0; top < height_; top += kTile) {
    for (int left = 0; left < width_; left += kTile) {
      if (corners.around(left / kTile, top / kTile, blocks)) {
        faces.fill(corners.at(left / kTile, top / kTile));
      } else {
        for (int i = 0; i < kPadded * kPadded; ++i)
          faces[i] = view.cast(ray(left + i % kPadded - 1, top + i / kPadded - 1).bearing, blocks);
      }
      for (int y = top; y < std::min(top + kTile, height_); ++y) {
        for (int x = left; x < std::min(left + kTile, width_); ++x) {
          const int* face = &faces[(y - top + 1) * kPadded + x - left + 1];
          const bool edge = face[-1] != *face || face[1] != *face || face[-kPadded] != *face ||
                            face[kPadded] != *face;
          const int pixel = y * width_ + x;
          image[pixel] =
              edge ? view.shadeEdge(rays_[pixel], blocks) : view.shade(rays_[pixel], *face);
        }
      }
    }
  }
  return image;
}

}  // namespace boresight
