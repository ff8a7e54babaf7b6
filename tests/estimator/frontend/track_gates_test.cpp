#include "estimator/frontend/track_gates.h"

#include "tests/support/flights.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

TEST(Gates, SobelGradientIsInLevelsPerPixel) {
  Image ramp(16, 16, 8);
  for (int y = 0; y < 16; ++y) {
    for (int x = 0; x < 16; ++x) ramp.row(y)[x] = static_cast<std::uint16_t>(3 * x + 4 * y);
  }
  EXPECT_FLOAT_EQ(sobelGradient(ramp, {8, 8}), 5.0F);
}

TEST(Gates, ADescriptorFollowsItsPatchThroughATurnButNotToAnotherPlace) {
  const Image image = playbackOf(makeScenario("mono"))->log().readImage(0, 0);
  Image turned(image.height, image.width, 8);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x)
      turned.row(x)[image.height - 1 - y] = image.row(y)[x] / 2 + 40;
  }
  const Pyramid before(image, 2);
  const Pyramid after(turned, 2);
  Random random(79);
  double same = 0.0;
  double other = 0.0;
  for (int i = 0; i < 50; ++i) {
    const Eigen::Vector2f at =
        Vector2d{random.uniform(50, 500), random.uniform(50, 400)}.cast<float>();
    const Descriptor reference = describe(before, {at});
    const Warp there{{static_cast<float>(image.height - 1) - at.y(), at.x()},
                     Eigen::Matrix2f{{0, -1}, {1, 0}}};
    same += static_cast<double>((describe(after, there) ^ reference).count()) / 50.0;
    other += static_cast<double>(
                 (describe(before, {at + Eigen::Vector2f(30, 20)}) ^ reference).count()) /
             50.0;
  }
  EXPECT_LT(same, 20.0);
  EXPECT_GT(other, Params().gates.descriptor_bits);
}

TEST(Gates, EpipolarHoldsBackThenDropsAStrayOverFlatGroundAndInAHover) {
  for (const double step_m : {1.0, 0.0}) {
    Random random(80);
    std::vector<Vector3d> ground;
    std::vector<Track> tracks(60);
    for (Track& track : tracks) {
      track.id = static_cast<TrackId>(ground.size());
      const Vector3d point{random.uniform(-30, 30), random.uniform(-30, 30), 60.0};
      ground.push_back(point);
      track.pixel_by_bearing << 400, 0, 0, 0, 400, 0;
    }
    const Quaterniond turn = expRotation({0.002, -0.004, 0.01});
    Quaterniond camera_from_world = Quaterniond::Identity();
    std::vector<TrackReport> outcomes;
    for (int image = 0; image <= 5; ++image) {
      for (Track& track : tracks) {
        // Three strays, so that a hover's free direction of travel cannot explain them all.
        const Vector3d stray = track.id < 3 ? Vector3d(track.id - 1.0, 1.0, 0.0) : Vector3d::Zero();
        track.bearing =
            (camera_from_world * (ground[track.id] + image * (stray - Vector3d(step_m, 0, 0))) +
             randomVector(random, 3, 0.02))
                .normalized();
      }
      outcomes.assign(tracks.size(), {});
      gateEpipolar(tracks, turn, image == 0, Params().gates, outcomes);
      camera_from_world = turn * camera_from_world;
      EXPECT_EQ(std::ranges::count(outcomes, TrackFate::kEpipolar, &TrackReport::fate) == 3,
                image == 5 && step_m > 0.0);
      for (std::size_t i = 3; i < tracks.size(); ++i) EXPECT_EQ(outcomes[i].hold, TrackHold::kNone);
    }
    EXPECT_GE(std::ranges::count(outcomes, TrackHold::kEpipolar, &TrackReport::hold),
              step_m > 0.0 ? 3 : 1);
  }
}

}  // namespace
}  // namespace boresight::test
