#include "core/rig/overlaps.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

TEST(MultiCamera, FeaturesPassAlongTheChain) {
  const Flight flight = fly(playbackOf(smallScenario("demo", 5.0)));
  const std::vector<CameraReport>& cameras = flight.reports.back().cameras;
  EXPECT_GT(std::ranges::count_if(cameras[0].tracks,
                                  [&](const TrackReport& track) {
                                    return std::ranges::all_of(
                                        cameras, [&](const CameraReport& camera) {
                                          return camera.find(track.id) != nullptr;
                                        });
                                  }),
            15);
  EXPECT_LT(flight.ate_m, 0.02);
}

TEST(MultiCamera, SizesLensesRatesAndOffsetsMayAllDiffer) {
  Scenario scenario = smallScenario("back-to-back", 7.0);
  scenario.rig.cameras[1].width = 400;
  scenario.rig.cameras[1].height = 300;
  scenario.rig.cameras[1].lens = Lens(LensModel::kDs, {180, 180, 200, 150, -0.2, 0.58});
  scenario.cameras[1] = {.rate_hz = 15.0, .delay_s = 1.0 / 30};
  scenario.cameras[2] = {.rate_hz = 8.0, .delay_s = 0.017};
  scenario.cameras[3] = {.rate_hz = 25.0, .delay_s = 0.005};
  scenario.rig.cameras[3].time_offset = 40 * kMillisecond;
  const Flight flight = fly(playbackOf(scenario));
  EXPECT_LT(flight.ate_m, 0.015);
  EXPECT_TRUE(flight.events(EventKind::kRestart).empty());
  EXPECT_GT(flight.analysis.cameras[1].count(TrackFate::kMatched), 50);
  for (const TrackStatistics& camera : flight.analysis.cameras)
    EXPECT_GT(camera.trackedPerImage(), 20);
}

TEST(MultiCamera, CamerasThatTakeTurnsStartInFlight) {
  Scenario scenario = smallScenario("ring", 5.0);
  scenario.rig.keepCameras({"cam0", "cam2"});
  scenario.cameras = {{.rate_hz = 15.0}, {.rate_hz = 15.0, .delay_s = 1.0 / 30}};
  const Flight flight = fly(playbackOf(scenario));
  EXPECT_GT(flight.analysis.estimate.size(), 85);
  EXPECT_LT(flight.ate_m, 0.03);
}

TEST(MultiCamera, ACameraThatStopsFreezesOrGoesDarkDoesNotStopTheRest) {
  Scenario scenario = smallScenario("demo", 8.0);
  scenario.cameras[0].stopped = {{3.0, 6.0}};
  scenario.cameras[1].dark = {{4.0, 7.0}};
  scenario.cameras[2].frozen = {{4.5, 5.5}};
  const Flight flight = fly(playbackOf(scenario));
  EXPECT_TRUE(flight.events(EventKind::kCoasting).empty());
  EXPECT_LT(flight.ate_m, 0.015);
  for (const auto& [kind, camera, start_s] : {std::tuple(EventKind::kNoImages, "cam0", 3.0),
                                              {EventKind::kBadExposure, "cam1", 4.0},
                                              {EventKind::kFrozen, "cam2", 4.5}}) {
    ASSERT_EQ(flight.events(kind).size(), 1) << camera;
    EXPECT_EQ(flight.events(kind)[0].camera, camera);
    EXPECT_NEAR(flight.events(kind)[0].start_s, start_s, 0.1);
  }
  for (const CameraReport& camera : flight.reports.back().cameras)
    EXPECT_GT(camera.aliveCount(), 30);
}

TEST(MultiCamera, AThermalCameraIsNeverMatchedWithAVisualOne) {
  Scenario scenario = smallScenario("thermal", 6.0);
  scenario.rig.overlaps = {
      computeOverlap(scenario.rig.cameras[0], scenario.rig.cameras[1], {}).link};
  const auto playback = playbackOf(scenario);
  const Flight flight = fly(playback);
  EXPECT_EQ(playback->notices().at(0).kind, "idle_overlap");
  EXPECT_EQ(flight.analysis.cameras[1].count(TrackFate::kMatched), 0);
  EXPECT_GT(flight.analysis.cameras[1].trackedPerImage(), 40);
  EXPECT_LT(flight.ate_m, 0.03);
}

TEST(MultiCamera, ACameraThatIsTurnedFromItsCalibrationIsRefined) {
  const Scenario scenario = smallScenario("stereo", 10.0);
  Rig knocked = scenario.rig;
  knocked.cameras[1].body_from_camera.rotation *= expRotation({0.0, 0.2 * kDegree, 0.0});
  const auto playback = std::make_shared<const Playback>(simulate(scenario), knocked);
  Params held;
  held.calibration.enabled = false;
  EXPECT_LT(3.0 * fly(playback).ate_m, fly(playback, held).ate_m);
}

TEST(MultiCamera, AChildWhoseLinkYieldsNothingDetectsForItself) {
  Scenario scenario = smallScenario("stereo", 0.5);
  scenario.rig.overlaps = {{"cam0", "cam1", {0, 0, 12, 12}, scenario.rig.cameras[1].imageBox()}};
  EXPECT_GT(fly(playbackOf(scenario)).analysis.cameras[1].trackedPerImage(), 50);
}

TEST(MultiCamera, TheRearPairHoldsBeforeAWhiteWall) {
  const Flight flight = fly(playbackOf(smallScenario("white-wall", 10.0)));
  EXPECT_LT(flight.events(EventKind::kLowTexture).at(0).start_s, kWhiteWallHover.start_s);
  EXPECT_TRUE(flight.events(EventKind::kCoasting).empty());
  EXPECT_LT(flight.ate_m, 0.02);
}

}  // namespace
}  // namespace boresight::test
