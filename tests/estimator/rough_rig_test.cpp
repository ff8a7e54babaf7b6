#include "estimator/conditioning/exposure_clock.h"
#include "io/sim/true_camera.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

const RefinedCamera& lastRefined(const Flight& flight, std::size_t camera = 0) {
  return flight.reports.back().cameras[camera].refined.value();
}

TEST(ExposureClock, FindsTheJitterOfStampsThroughDroppedImages) {
  ExposureClock clock;
  Random random(3);
  for (int i = 0; i < 400; ++i) {
    const double jitter_s = 0.002 * random.normal();
    if (i % 17 == 16) continue;
    const double found_s = clock.unevenness(fromSeconds(i / 30.0 + jitter_s));
    EXPECT_TRUE(i < 100 || std::abs(found_s - jitter_s) < 0.001) << i;
  }
}

TEST(RoughRig, FindsAnOffsetOfEitherSignAndAReadout) {
  for (const double offset_s : {-0.095, 0.06}) {
    Scenario scenario = smallScenario("stereo+rolling_shutter", 10.0);
    scenario.flaws.clock_offset_s = {offset_s};
    const Flight flight = fly(playbackOf(scenario));
    const RefinedCamera& refined = lastRefined(flight);
    EXPECT_NEAR(refined.time_offset_s, offset_s, 3.0 * refined.deviation[CameraValue::kTimeOffset]);
    EXPECT_NEAR(refined.readout_s, trueCamera(scenario, 0, 10.0).readout_s, 0.006);
    EXPECT_TRUE(refined.observed[CameraValue::kTimeOffset]);
    EXPECT_LT(flight.ate_m, 0.03);
    EXPECT_TRUE(flight.events(EventKind::kRestart).empty());
    EXPECT_THAT(flight.events(EventKind::kCalibrationMoved).at(0).message,
                HasSubstr("time offset"));
    EXPECT_TRUE(std::ranges::is_sorted(flight.reports, std::less_equal(), &FrameReport::time));
  }
}

TEST(RoughRig, InSmoothFlightALargeOffsetEndsWithinItsDeviation) {
  for (const double offset_s : {-0.095, 0.095}) {
    Scenario scenario = smallScenario("blackout", 5.9);
    scenario.flaws.clock_offset_s = {offset_s};
    const RefinedCamera refined = lastRefined(fly(playbackOf(scenario)));
    EXPECT_LT(refined.deviation[CameraValue::kTimeOffset], 0.004);
    EXPECT_NEAR(refined.time_offset_s, offset_s, 3.0 * refined.deviation[CameraValue::kTimeOffset]);
  }
}

TEST(RoughRig, AGrosslyWrongGyroscopeDoesNotPassForAWrongCalibration) {
  for (const double gain : {0.7, 1.3}) {
    const Flight flight =
        fly(withImu(smallScenario("stereo", 10.0), [gain](ImuSample& sample, double) {
          sample.gyro *= gain;
          return true;
        }));
    EXPECT_FALSE(anyObserved(flight.analysis.refined)) << gain;
    EXPECT_TRUE(flight.events(EventKind::kCalibrationMoved).empty()) << gain;
    EXPECT_FALSE(flight.events(EventKind::kTurnMismatch).empty()) << gain;
  }
}

TEST(RoughRig, ADivergenceRevokesWhatWasObserved) {
  Params params;
  params.health.max_speed_m_s = 3.0;
  params.imu.screen = false;
  const Flight flight = fly(withImu(smallScenario("stereo", 8.0),
                                    [](ImuSample& sample, double time_s) {
                                      if (time_s > 7.0) sample.accel.x() += 60.0;
                                      return true;
                                    }),
                            params);
  const auto diverged = std::ranges::find(flight.reports, Status::kDiverged, &FrameReport::status);
  ASSERT_NE(diverged, flight.reports.end());
  const auto observed = [](const FrameReport& report) {
    return report.cameras[0].refined.value().observed[CameraValue::kTimeOffset];
  };
  EXPECT_TRUE(observed(flight.reports.at(135)));
  EXPECT_FALSE(observed(*diverged));
}

TEST(RoughRig, AtRestNothingOfTheClockIsObservedOrChanged) {
  const Flight flight = fly(playbackOf(smallScenario("rest+clock_offset", 5.0)));
  const RefinedCamera& refined = lastRefined(flight);
  EXPECT_FALSE(refined.observed[CameraValue::kTimeOffset] ||
               refined.observed[CameraValue::kReadout]);
  EXPECT_NEAR(refined.time_offset_s, 0.0, 0.005);
  EXPECT_GT(refined.deviation[CameraValue::kTimeOffset], 0.03);
  EXPECT_TRUE(flight.events(EventKind::kCalibrationMoved).empty());
}

TEST(RoughRig, NothingIsObservedWhileTheSensorsContradictEachOther) {
  Scenario scenario = smallScenario("stereo", 10.0);
  scenario.flaws.camera_vibration_rad = 0.4 * kDegree;
  const Flight flight = fly(playbackOf(scenario));
  EXPECT_FALSE(flight.events(EventKind::kTurnMismatch).empty());
  EXPECT_FALSE(anyObserved(flight.analysis.refined));
}

TEST(RoughRig, AGyroscopesBiasMakesNoFeatureLookFixed) {
  Scenario scenario = smallScenario("rest+camera_vibration", 3.0);
  scenario.flaws.camera_vibration_rad = 0.04 * kDegree;
  Runner runner(withImu(scenario,
                        [](ImuSample& sample, double) {
                          sample.gyro += Vector3d::Constant(0.1);
                          return true;
                        }),
                {}, EstimatorMode::kTrackOnly);
  while (!runner.finished()) {
    const FrameReport report = runner.step({});
    ASSERT_GT(report.cameras[0].aliveCount(), 20);
    ASSERT_EQ(std::ranges::count(report.cameras[0].tracks, TrackHold::kFixed, &TrackReport::hold),
              0);
  }
}

TEST(RoughRig, AStatedReadoutServesEveryStage) {
  Scenario scenario = smallScenario("rolls", 6.0);
  scenario.path = [path = scenario.path](double time_s) { return path(time_s + 4.0); };
  scenario.calibration_error = {0.0, 0.0, 0.0, 0.0, 0.0};
  for (Camera& camera : scenario.rig.cameras) camera.readout_s = 0.024;
  const std::shared_ptr<const Log> log = simulate(scenario);
  Rig global = scenario.rig;
  for (Camera& camera : global.cameras) camera.readout_s = 0.0;
  for (const BackendKind backend : {BackendKind::kSmoother, BackendKind::kStereoOdometry}) {
    Params params;
    params.stages.backend = backend;
    params.calibration.enabled = false;
    const Flight stated = fly(std::make_shared<const Playback>(log, std::nullopt), params);
    const Flight unstated = fly(std::make_shared<const Playback>(log, global), params);
    EXPECT_LT(stated.ate_m, 0.5 * unstated.ate_m);
    EXPECT_LT(stated.analysis.cameras[0].predictionErrorPx(),
              unstated.analysis.cameras[0].predictionErrorPx());
  }
}

TEST(RoughRig, FollowsACameraThatIsKnockedInFlight) {
  const Scenario before = smallScenario("blackout", 5.9);
  Scenario after = before;
  after.rig.cameras[1].body_from_camera.rotation *=
      expRotation(2.0 * kDegree * Vector3d(0.6, 0.64, 0.48));
  const std::shared_ptr<const Log> knocked = simulate(after);
  const Flight flight =
      fly(withFaults(before, {.image = [&](Image& image, std::size_t camera, double time_s) {
                       if (time_s > 4.01)
                         image = knocked->readImage(camera, std::lround(20.0 * time_s));
                     }}));
  EXPECT_LT(lastRefined(flight, 1).body_from_camera.rotation.angularDistance(
                after.rig.cameras[1].body_from_camera.rotation),
            0.3 * kDegree);
  EXPECT_THAT(flight.events(EventKind::kCalibrationMoved).at(0).message,
              ::testing::ContainsRegex("cam1 has turned by (1.9|2.0|2.1) degrees"));
  EXPECT_LT(flight.ate_m, 0.02);
}

TEST(RoughRig, TheCamerasCarryThePoseThroughFaultyImuSamples) {
  const Flight flight =
      fly(withImu(smallScenario("blackout", 5.9), [](ImuSample& sample, double time_s) {
        if (std::abs(time_s - 2.0) < 1e-4 || (time_s > 3.0 && time_s < 3.2))
          sample.accel.x() = 156.9;
        if (time_s > 5.2 && time_s < 5.23) sample.accel.y() = 1e200;
        if (time_s > 4.5 && time_s < 4.8) sample = {sample.time};
        return true;
      }));
  EXPECT_NEAR(flight.events(EventKind::kImuSpike).at(0).start_s, 2.0, 0.1);
  EXPECT_NEAR(flight.events(EventKind::kImuSaturation).at(0).start_s, 3.0, 0.1);
  EXPECT_NEAR(flight.events(EventKind::kImuFrozen).at(0).start_s, 4.5, 0.1);
  EXPECT_TRUE(flight.events(EventKind::kRestart).empty());
  EXPECT_LT(flight.ate_m, 0.02);
}

TEST(RoughRig, FindsAndReportsAGyroscopeThatReadsHigh) {
  const Flight flight = fly(withImu(smallScenario("stereo", 14.0), [](ImuSample& sample, double) {
    sample.gyro *= 1.03;
    return true;
  }));
  EXPECT_NEAR(flight.reports.back().gyro_gain_error.value, 0.03, 0.008);
  EXPECT_FALSE(flight.events(EventKind::kGyroScale).empty());
  EXPECT_LT(flight.ate_m, 0.03);
}

TEST(RoughRig, ReportsAWrongLensAndShakingCamerasOnlyWhereTheyAre) {
  Scenario scenario = smallScenario("stereo", 10.0);
  const auto found = [&] {
    const Flight flight = fly(playbackOf(scenario));
    std::vector<EventKind> kinds{EventKind::kLensMisfit, EventKind::kCameraShake,
                                 EventKind::kGyroScale};
    std::erase_if(kinds, [&](EventKind kind) { return flight.events(kind).empty(); });
    return kinds;
  };
  EXPECT_THAT(found(), ::testing::IsEmpty());
  scenario.flaws.distortion_px = {4.0};
  EXPECT_THAT(found(), ::testing::ElementsAre(EventKind::kLensMisfit));
  scenario.flaws = {.camera_vibration_rad = 0.1 * kDegree};
  EXPECT_THAT(found(), ::testing::ElementsAre(EventKind::kCameraShake));
}

TEST(RoughRig, TheNoiseFollowsVibrationUnlessSwitchedOff) {
  const auto playback =
      withImu(smallScenario("blackout", 4.0), [](ImuSample& sample, double time_s) {
        Random random(static_cast<std::uint64_t>(sample.time));
        for (double& force : sample.accel) force += time_s > 2.0 ? 2.0 * random.normal() : 0.0;
        return true;
      });
  const Flight flight = fly(playback);
  EXPECT_EQ(flight.reports[30].imu.accel_noise_factor, 1.0);
  EXPECT_GT(flight.reports.back().imu.accel_noise_factor, 3.0);
  Params params;
  params.imu.adapt_noise = false;
  EXPECT_EQ(fly(playback, params).reports.back().imu.accel_noise_factor, 1.0);
}

TEST(RoughRig, NoFrontEndKeepsAFeatureInAMask) {
  Scenario scenario = smallScenario("blackout", 2.0);
  const Mask mask{{{100, 20}, {250, 120}, {100, 220}}};
  for (Camera& camera : scenario.rig.cameras) camera.masks = {mask};
  for (const FrontendKind frontend : {FrontendKind::kPatches, FrontendKind::kDescriptors}) {
    Params params;
    params.stages.frontend = frontend;
    const Flight flight = fly(playbackOf(scenario), params);
    EXPECT_GT(flight.analysis.cameras[0].count(TrackFate::kMasked), 0);
    for (const FrameReport& report : flight.reports) {
      for (const CameraReport& camera : report.cameras) {
        ASSERT_TRUE(std::ranges::none_of(camera.tracks, [&](const TrackReport& track) {
          return track.alive() && mask.covers(track.position.cast<double>(), 5.0);
        }));
      }
    }
  }
}

TEST(RoughRig, ARestartNamesWhatWasSeenBeforeIt) {
  Params params;
  params.health.max_coast_s = 1.0;
  const std::string message = fly(playbackOf(smallScenario("blackout", 7.5)), params)
                                  .events(EventKind::kRestart)
                                  .at(0)
                                  .message;
  EXPECT_THAT(message, HasSubstr("was too dark"));
  EXPECT_THAT(message, ::testing::Not(HasSubstr("IMU")));
}

}  // namespace
}  // namespace boresight::test
