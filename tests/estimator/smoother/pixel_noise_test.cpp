#include <gtest/gtest.h>

#include "estimator/smoother/outliers.h"
#include "tests/estimator/smoother/synthetic_window.h"

namespace boresight::test {
namespace {

TEST(PixelNoiseEstimate, StartsAtTheAssumedNoiseFollowsTheResidualsAndHasAFloor) {
  Random random(3);
  PixelNoiseEstimate noise;
  EXPECT_DOUBLE_EQ(noise.variance(0.5), 0.25);
  for (int i = 0; i < 2000; ++i) noise.add(randomVector(random, 2, 1.0));
  EXPECT_NEAR(std::sqrt(noise.variance(0.5)), 1.9, 0.25);
  for (int i = 0; i < 2000; ++i) noise.add(Vector2d::Zero());
  EXPECT_NEAR(std::sqrt(noise.variance(0.5)), 0.15, 0.005);
}

TEST(PixelNoiseEstimate, FeaturesThatSlideLoseTheirPullOnThePose) {
  const auto turn_error = [](bool noise_by_feature) {
    const SolverOptions options{
        .cost = {.pixel_noise_px = 0.3, .robust_scale = 20.0, .noise_by_feature = noise_by_feature},
        .iterations = 20,
        .least_gain = 1e-6};
    Window clean = syntheticWindow(5, 80);
    Solver().solve(clean, options);
    Window window = clean;
    for (Landmark& landmark : window.landmarks) {
      for (LandmarkObservation& observation : landmark.observations) {
        if (landmark.id % 5 == 1 && observation.frame == 4) tilt(observation.seen, 0.03);
      }
    }
    for (int round = 0; round < 5; ++round) removeOutliers(window, 30.0);
    Solver().solve(window, options);
    return difference(window.frames.back().state, clean.frames.back().state).head<3>().norm();
  };
  EXPECT_LT(turn_error(true), 0.3 * turn_error(false));
}

}  // namespace
}  // namespace boresight::test
