#include "io/sim/moving_objects.h"

#include "io/sim/flaws.h"

namespace boresight {
namespace {

constexpr double kPatchSpeedMS = 6.0;

}  // namespace

std::vector<Block> circlingBoxes(const Path& world_from_body, std::uint64_t seed) {
  const Eigen::Vector3f half_size = Eigen::Vector3f::Constant(0.45F);
  const double rad_s = SeededValue{.mean = 0.5, .spread = 0.1, .either_sign = true}.draw(
      flawRandom(seed, RigFlaw::kMovingObjects, 1));
  Random random = flawRandom(seed, RigFlaw::kMovingObjects);
  const double first_rad = random.uniform(0.0, 2.0 * kPi);
  std::vector<Block> boxes;
  for (const double start_rad : {first_rad, first_rad + kPi}) {
    const double phase = random.uniform(0.0, 2.0 * kPi);
    const auto shift = [=](double time_s) -> Vector3d {
      const double angle = start_rad + rad_s * time_s;
      const double radius_m = 2.3 + 0.4 * std::sin(0.37 * time_s + phase);
      return world_from_body(time_s).translation + Vector3d(radius_m * std::cos(angle),
                                                            radius_m * std::sin(angle),
                                                            0.3 * std::sin(0.8 * time_s + phase));
    };
    // The boxes are nearer than the walls, so they need a finer texture to show as many corners.
    boxes.push_back({.low = -half_size, .high = half_size, .fineness = 3.0F, .shift = shift});
  }
  return boxes;
}

GroundPatches::GroundPatches(std::uint64_t seed) {
  Random random = flawRandom(seed, RigFlaw::kMovingObjects);
  patches_from_world_ = Eigen::Rotation2Dd(random.uniform(0.0, 2.0 * kPi)).toRotationMatrix();
  start_m_ = {random.uniform(0.0, kSpacingM), 0.5 * kSpacingM};
}

Vector2d GroundPatches::velocity() const {
  return kPatchSpeedMS * patches_from_world_.row(0).transpose();
}

Vector2d GroundPatches::toPatches(const Vector2d& place, double time_s) const {
  return patches_from_world_ * (place - time_s * velocity()) + start_m_;
}

}  // namespace boresight
