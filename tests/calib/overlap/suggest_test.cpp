#include "calib/overlap/suggest.h"

#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

double intersectionOverUnion(const Box& a, const Box& b) {
  const auto area = [](const Box& box) { return box.empty() ? 0.0 : 1.0 * box.width * box.height; };
  return area(a.intersected(b)) / (area(a) + area(b) - area(a.intersected(b)));
}

TEST(SuggestOverlaps, MatchedFeaturesGiveWhatTheCalibrationWould) {
  for (const char* name : {"demo", "back-to-back"}) {
    const auto playback = playbackOf(makeScenario(name));
    Rig unknown = playback->rig();
    for (Camera& camera : unknown.cameras)
      camera = {.name = camera.name,
                .topic = {},
                .width = camera.width,
                .height = camera.height,
                .lens = {},
                .body_from_camera = {}};
    const std::vector<Overlap> found = suggestOverlaps(unknown, {}, playback.get());
    ASSERT_EQ(found.size(), computeOverlaps(playback->rig()).size()) << name;
    for (const Overlap& link : found) {
      const Rig& rig = playback->rig();
      const Overlap truth = computeOverlap(rig.cameras[rig.cameraNumber(link.parent)],
                                           rig.cameras[rig.cameraNumber(link.child)], {})
                                .link;
      EXPECT_GT(intersectionOverUnion(link.parent_box, truth.parent_box), 0.75)
          << name << ' ' << link.parent << link.child;
      EXPECT_GT(intersectionOverUnion(link.child_box, truth.child_box), 0.75)
          << name << ' ' << link.parent << link.child;
    }
    EXPECT_THAT(errorOf([&] { std::ignore = suggestOverlaps(unknown, {}, nullptr); }),
                HasSubstr("must come from images"));
  }
}

}  // namespace
}  // namespace boresight::test
