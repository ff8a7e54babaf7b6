#include "workbench/replay/mask_proposal.h"

#include "core/base/random.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

using FixedPixels = std::vector<Vector2d>;

Camera cameraOfVga() {
  Camera camera;
  camera.name = "cam0";
  std::tie(camera.width, camera.height) = std::pair(640, 480);
  return camera;
}

/// Twenty seconds at 20 Hz. Beside the fixed features of each frame, one moves freely.
MaskProposal proposalFor(const Camera& camera, const std::function<FixedPixels(int)>& fixed,
                         TrackFate fate = TrackFate::kTracked) {
  FixedFeatureMap map(camera);
  for (int frame = 0; frame < 400; ++frame) {
    CameraReport report;
    report.has_image = true;
    report.tracks.push_back({.position = {320.0F, 100.0F}});
    for (const Vector2d& pixel : fixed(frame))
      report.tracks.push_back(
          {.position = pixel.cast<float>(),
           .fate = fate,
           .hold = fate == TrackFate::kTracked ? TrackHold::kFixed : TrackHold::kNone});
    map.add(frame / 20.0, report);
  }
  return map.propose();
}

/// A landing gear along the left and the bottom edge, and a speck of dirt.
FixedPixels gearAndDirt() {
  FixedPixels pixels{{500.0, 200.0}};
  for (int i = 0; i < 8; ++i) {
    pixels.emplace_back(15.0, 465.0 - 30.0 * i);
    pixels.emplace_back(15.0 + 30.0 * i, 465.0);
  }
  return pixels;
}

TEST(MaskProposal, CoversWhatLastsWithAMarginAndLeavesOutStrays) {
  Random random(2);
  const MaskProposal proposal = proposalFor(cameraOfVga(), [&](int frame) {
    FixedPixels pixels = gearAndDirt();
    for (Vector2d& pixel : pixels) pixel += 0.3 * Vector2d(random.normal(), random.normal());
    pixels.emplace_back(random.uniform(0.0, 639.0), random.uniform(0.0, 479.0));
    if (frame < 40) pixels.emplace_back(400.0, 350.0);
    return pixels;
  });
  ASSERT_EQ(proposal.masks.size(), 2);
  EXPECT_LE(proposal.masks[0].corners.size() + proposal.masks[1].corners.size(), 24);
  for (const Vector2d& pixel : gearAndDirt()) {
    for (const Vector2d& step : {Vector2d(7, 0), Vector2d(-7, 0), Vector2d(0, 7), Vector2d(0, -7)})
      EXPECT_TRUE(anyCovers(proposal.masks, pixel + step)) << pixel.transpose();
  }
  // The gear's mask is not its convex hull.
  for (const Vector2d& free : {Vector2d(320, 100), Vector2d(400, 350), Vector2d(95, 385)})
    EXPECT_FALSE(anyCovers(proposal.masks, free)) << free.transpose();
  EXPECT_THAT(proposal.message, HasSubstr("2 places"));
}

TEST(MaskProposal, CountsAThermalFeatureThatIsDroppedAndFoundAgain) {
  const MaskProposal proposal = proposalFor(
      cameraOfVga(),
      [](int frame) { return frame % 25 == 0 ? FixedPixels{{100.0, 50.0}} : FixedPixels{}; },
      TrackFate::kFixedPattern);
  ASSERT_EQ(proposal.masks.size(), 1);
  EXPECT_TRUE(proposal.masks[0].covers({100.0, 50.0}));
}

TEST(MaskProposal, AddsNothingWhereThereIsAMaskAlready) {
  Camera camera = cameraOfVga();
  camera.masks = proposalFor(camera, [](int) { return gearAndDirt(); }).masks;
  const MaskProposal again = proposalFor(camera, [](int) { return gearAndDirt(); });
  EXPECT_TRUE(again.masks.empty());
  EXPECT_THAT(again.message, HasSubstr("outside its masks"));
}

TEST(MaskProposal, StaysWithinTheCamerasLimitOfMasks) {
  Camera camera = cameraOfVga();
  camera.masks.assign(kMostMasks - 1, {{{0.0, 0.0}, {4.0, 0.0}, {0.0, 4.0}}});
  const auto two = [](int) { return FixedPixels{{200.0, 200.0}, {320.0, 200.0}}; };
  EXPECT_EQ(proposalFor(camera, two).masks.size(), 1);
  camera.masks.push_back(camera.masks.back());
  EXPECT_THAT(proposalFor(camera, two).message, HasSubstr("no room"));
}

TEST(MaskProposal, DoesNotBlindACameraThatSeesAProjectorsDots) {
  FixedPixels dots;
  for (int y = 10; y < 480; y += 40) {
    for (int x = 10; x < 640; x += 40) dots.emplace_back(x, y);
  }
  const MaskProposal proposal = proposalFor(cameraOfVga(), [&](int) { return dots; });
  EXPECT_TRUE(proposal.masks.empty());
  EXPECT_THAT(proposal.message, HasSubstr("projector"));
}

}  // namespace
}  // namespace boresight::test
