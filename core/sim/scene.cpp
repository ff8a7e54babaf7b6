#include "core/sim/scene.h"

namespace boresight {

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
                            0.35F});
  };
  for (const float side : {-1.0F, 1.0F}) {
    for (const float x : {-5.5F, 0.0F, 5.5F}) stand(x, 4.3F * side, 0.6F, 0.6F, 5.0F, 0.75F);
    stand(6.9F * side, 1.6F * side, 1.4F, 1.8F, 2.2F, 0.7F);
    stand(6.6F * side, -1.4F * side, 1.2F, 1.2F, 1.1F, 0.35F);
    stand(2.8F * side, 4.9F * side, 2.4F, 1.2F, 1.7F, 0.35F);
    stand(-2.6F * side, 4.6F * side, 1.2F, 1.4F, 2.6F, 0.7F);
    stand(3.0F * side, 0.2F * side, 1.0F, 1.0F, 0.7F, 0.7F);
  }
  return scene;
}

}  // namespace boresight
