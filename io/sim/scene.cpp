#include "io/sim/scene.h"

#include "core/base/random.h"

namespace boresight {
namespace {

constexpr float kWhitePaint = 0.75F;
constexpr float kCorridorHalfWidth = 1.5F;
constexpr float kCorridorHeight = 3.0F;

Block upright(const Eigen::Array2f& low, const Eigen::Array2f& high, float brightness,
              float contrast) {
  return {{low.x(), low.y(), 0.0F}, {high.x(), high.y(), kCorridorHeight}, brightness, contrast};
}

Scene bareCorridor(const Eigen::Vector2f& half_size, float texel_m, float contrast) {
  Scene scene;
  scene.texel_m = texel_m;
  const Eigen::Array2f outer = half_size.array() + kCorridorHalfWidth;
  const Eigen::Array2f inner = half_size.array() - kCorridorHalfWidth;
  scene.enclose({-outer.x(), -outer.y(), 0.0F}, {outer.x(), outer.y(), kCorridorHeight}, contrast);
  scene.blocks.push_back(upright(-inner, inner, 0.55F, contrast));
  return scene;
}

}  // namespace

void Scene::enclose(const Eigen::Vector3f& low, const Eigen::Vector3f& high, float contrast) {
  for (int axis = 0; axis < 3; ++axis) {
    Block before{low.array() - 1.0F, high.array() + 1.0F, axis == 2 ? 0.34F : 0.55F,
                 axis == 2 ? 0.6F * contrast : contrast};
    Block after = before;
    before.high[axis] = low[axis];
    after.low[axis] = high[axis];
    blocks.insert(blocks.end(), {before, after});
  }
}

Scene makeHall() {
  Scene scene;
  scene.enclose({-8.0F, -6.0F, 0.0F}, {8.0F, 6.0F, 5.0F});
  const auto stand = [&](float x, float y, float width, float depth, float height,
                         float brightness) {
    scene.blocks.push_back({{x - width / 2, y - depth / 2, 0.0F},
                            {x + width / 2, y + depth / 2, height},
                            brightness,
                            0.3F});
  };
  for (const float side : {-1.0F, 1.0F}) {
    for (const float x : {-5.5F, 0.0F, 5.5F}) stand(x, 4.3F * side, 0.6F, 0.6F, 5.0F, 0.68F);
    stand(6.9F * side, 1.6F * side, 1.4F, 1.8F, 2.2F, 0.68F);
    stand(6.6F * side, -1.4F * side, 1.2F, 1.2F, 1.1F, 0.3F);
    stand(2.8F * side, 4.9F * side, 2.4F, 1.2F, 1.7F, 0.3F);
    stand(-2.6F * side, 4.6F * side, 1.2F, 1.4F, 2.6F, 0.68F);
    stand(3.0F * side, 0.2F * side, 1.0F, 1.0F, 0.7F, 0.68F);
  }
  return scene;
}

Scene makeWhiteWallRoom() {
  Scene scene;
  scene.enclose({-2.0F, -4.0F, 0.0F}, {3.0F, 4.0F, 4.0F});
  scene.blocks.push_back({{2.98F, -4.0F, 0.0F}, {3.5F, 4.0F, 4.0F}, kWhitePaint, 0.0F});
  scene.texel_m = 0.008F;
  return scene;
}

Scene makeCorridor(const Eigen::Vector2f& half_size) {
  constexpr float kBayM = 14.0F;
  constexpr float kTexturedShare = 0.3F;
  Scene scene = bareCorridor(half_size, 0.006F, 0.0F);
  const Eigen::Array2f outer = half_size.array() + kCorridorHalfWidth;
  const Eigen::Array2f inner = half_size.array() - kCorridorHalfWidth;

  // Each bay of each wall has one patterned panel, somewhere along it. The bays are long, so that a
  // camera can find itself with nothing near to see.
  Random random(1);
  for (const Eigen::Array2f& walls : {outer, inner}) {
    for (int wall = 0; wall < 4; ++wall) {
      const int along = wall % 2;
      const int bays = static_cast<int>(std::lround(2.0F * walls[along] / kBayM));
      const float bay_m = 2.0F * walls[along] / static_cast<float>(bays);
      for (int bay = 0; bay < bays; ++bay) {
        Eigen::Array2f low = (wall < 2 ? walls : -walls) - 0.01F;
        low[along] = -walls[along] +
                     bay_m * static_cast<float>(bay + random.uniform(0.0, 1.0 - kTexturedShare));
        Eigen::Array2f high = low + 0.02F;
        high[along] = low[along] + kTexturedShare * bay_m;
        scene.blocks.push_back(upright(low, high, 0.5F, 0.35F));
      }
    }
  }
  return scene;
}

Scene makeLookAlikeCorridor(const Eigen::Vector2f& half_size) {
  // The texture has 1024 texels a side.
  return bareCorridor(half_size, 0.008F, 0.4F);
}

Scene makeRoomAround(const Eigen::AlignedBox3d& flight) {
  const auto margin = static_cast<float>(2.0 + 0.05 * flight.diagonal().norm());
  Scene scene;
  scene.enclose(flight.min().cast<float>().array() - margin,
                flight.max().cast<float>().array() + margin);
  scene.texel_m = 0.004F * margin;
  return scene;
}

}  // namespace boresight
