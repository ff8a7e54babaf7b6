#include "workbench/analysis/feature_history.h"

#include <numeric>

#include "core/base/statistics.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

class FeatureHistoryTest : public ::testing::Test {
 protected:
  static constexpr std::size_t kFrame = 50;

  std::shared_ptr<const Playback> playback = playbackOf(smallScenario("blackout", 4.0));
  Flight flight = fly(playback);
  ReportSource reports = [this](std::size_t frame) {
    return std::make_shared<const FrameReport>(flight.reports.at(frame));
  };
  const CameraReport& now = flight.reports[kFrame].cameras[0];
};

TEST_F(FeatureHistoryTest, RunsFromDetectionToTheReasonForItsEnd) {
  const std::vector<TrackFate> fates = finalFates(*playback, reports, 0, kFrame, now);
  int ended = 0;
  for (std::size_t i = 0; i < now.tracks.size(); i += 5) {
    const TrackReport& track = now.tracks[i];
    const FeatureHistory history =
        followFeature(*playback, reports, 0, kFrame, track.position, 0.01F);
    ASSERT_FALSE(history.empty());
    EXPECT_EQ(history.front().track.age, 0);
    EXPECT_EQ(history.front().frame, kFrame - track.age);
    EXPECT_EQ(std::ranges::count(
                  history, track.id,
                  [](const FeatureObservation& observation) { return observation.track.id; }),
              history.back().frame + 1 - history.front().frame);
    const TrackReport& last = history.back().track;
    EXPECT_EQ(fates[i], last.alive() ? TrackFate::kTracked : last.fate);
    EXPECT_TRUE(!last.alive() || history.back().frame + 1 == playback->frameCount());
    ended += last.alive() ? 0 : 1;
  }
  EXPECT_GT(ended, 2);
  EXPECT_TRUE(followFeature(*playback, reports, 0, kFrame, {-50.0F, -50.0F}, 2.0F).empty());
}

TEST_F(FeatureHistoryTest, ItsPatchesShowOneSpot) {
  const TrackReport& oldest = *std::ranges::max_element(now.tracks, {}, &TrackReport::age);
  FeatureHistory history = followFeature(*playback, reports, 0, kFrame, oldest.position, 0.01F);
  history.resize(6);
  const auto difference = [&] {
    const std::vector<FeaturePatch> patches = cutPatches(*playback, 0, history, 2);
    EXPECT_EQ(patches.at(1).seconds, history.back().seconds);
    return std::transform_reduce(
        patches[0].picture.pixels.begin(), patches[0].picture.pixels.end(),
        patches[1].picture.pixels.begin(), 0.0, std::plus(),
        [](Colour a, Colour b) { return std::abs(1.0 * (a & 0xFFU) - 1.0 * (b & 0xFFU)); });
  };
  const double followed = difference();
  history.back().track.position += Eigen::Vector2f(4.0F, 4.0F);
  EXPECT_GT(difference(), 2.0 * followed);
}

TEST_F(FeatureHistoryTest, ItsDepthIsThatOfTheScene) {
  const Scenario scenario = smallScenario("blackout", 4.0);
  const Camera& camera = scenario.rig.cameras[0];
  const auto ray_at = [&](const FeatureObservation& observation) {
    const Pose pose = scenario.path(scenarioSeconds(playback->frameTime(observation.frame))) *
                      camera.body_from_camera;
    return Eigen::ParametrizedLine<double, 3>(
        pose.translation, pose.rotation * camera.lens.value()
                                              .unproject(observation.track.position.cast<double>())
                                              .value()
                                              .normalized());
  };
  // Its first and last rays from the true poses meet where it is.
  std::vector<double> ratios;
  for (const TrackReport& track : now.tracks) {
    if (track.age < 20 || std::isnan(track.range_m)) continue;
    const FeatureHistory history =
        followFeature(*playback, reports, 0, kFrame, track.position, 0.01F);
    const auto first = ray_at(history.front());
    const auto last = ray_at(history.at(track.age));
    const Vector3d across = first.direction().cross(last.direction());
    ratios.push_back(track.range_m * across.squaredNorm() /
                     (last.origin() - first.origin()).cross(first.direction()).dot(across));
  }
  ASSERT_GT(ratios.size(), 10);
  EXPECT_NEAR(median(ratios), 1.0, 0.02);
}

}  // namespace
}  // namespace boresight::test
