#include "core/baro/model.h"
#include "core/params/params_file.h"
#include "estimator/live_estimator.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "workbench/vibration/imu_spectrum.h"

namespace boresight::test {
namespace {

/// Takes off, climbs to 35 m and dashes off at 20 m/s.
Scenario shortDash(double duration_s = 18.0) {
  Scenario scenario = smallScenario("thermal-flight", duration_s);
  scenario.open_air.value().legs = [](std::uint64_t) {
    return std::vector<OpenAirFlight::Leg>{{kTakeOffS, 2.0, {0, 0, 8}, 2.0},
                                           {8.0, 4.0, {-10, 17, 0}, 2.0}};
  };
  scenario.cameras[0].frozen = {{13.0, 13.7}};
  scenario.cameras[0].stopped = {{15.5, 16.2}};
  return scenario;
}

std::size_t countOf(const Flight& flight, TrackFate fate) {
  return flight.analysis.cameras[0].count(fate);
}

TEST(ThermalFlight, StartsBlindWithRotorsRunningAndFliesThroughCorrections) {
  Params params = loadParams("thermal-flight");
  params.flat_field.period_s = 10.0;
  const std::shared_ptr<const Playback> playback = playbackOf(shortDash());
  const Flight flight = fly(playback, params);
  EXPECT_LT(flight.ate_m, 0.5);
  EXPECT_NEAR(flight.scale, 1.0, 0.01);
  EXPECT_TRUE(flight.events(EventKind::kRestart).empty());
  EXPECT_TRUE(flight.events(EventKind::kImuGap).empty());

  const FrameReport& standing = flight.reports[110];
  EXPECT_EQ(standing.status, Status::kAtRest);
  EXPECT_LT(standing.cameras[0].aliveCount(), 5);
  EXPECT_LT(standing.state.value().world_from_body.translation.norm(), 0.01);
  const Pose truth = poseAt(playback->readGroundTruth(), standing.time).value();
  EXPECT_LT(standing.state.value().world_from_body.rotation.angularDistance(truth.rotation),
            4.0 * kDegree)
      << "the autopilot's heading";

  EXPECT_NEAR(flight.events(EventKind::kFrozen).at(0).end_s, 13.7, 0.1);
  EXPECT_NEAR(flight.events(EventKind::kNoImages).at(0).start_s, 15.5, 0.1);
  const CameraReport& after_freeze = flight.reports[playback->frameAt(13.74)].cameras[0];
  EXPECT_GT(std::ranges::count_if(
                after_freeze.tracks,
                [](const TrackReport& track) { return track.alive() && track.age > 5; }),
            30);
  EXPECT_LT(flight.events(EventKind::kFlatField).at(0).start_s, kTakeOffS);
  EXPECT_NEAR(flight.events(EventKind::kFlatFieldDeferred).at(0).start_s, 12.0, 0.2);

  EXPECT_NEAR(static_cast<double>(flight.analysis.output_poses), 1200.0 * 15.9, 150.0);
  EXPECT_LT(flight.analysis.largest_output_step_m, 0.005);
  EXPECT_EQ(std::count_if(&flight.reports[240], &flight.reports[340],
                          std::mem_fn(&FrameReport::keyframe)),
            10);
}

TEST(ThermalFlight, CarriesOnAndSaysSoWhenAidsAreAbsentDropOutOrSpike) {
  Scenario scenario = shortDash();
  OpenAir& air = scenario.open_air.value();
  air.range = {.spike_share = 0.1, .silent = {{10.0, 13.0}}};
  air.barometer = {.spike_share = 0.1, .silent = {{7.0, 9.0}}};
  air.attitude = {.spike_share = 0.1, .silent = {{11.0, 14.0}}};
  const Flight faulty = fly(playbackOf(scenario), loadParams("thermal-flight"));
  EXPECT_LT(faulty.ate_m, 0.8);
  EXPECT_NEAR(faulty.events(EventKind::kNoRange).back().start_s, 10.0, 0.2);
  EXPECT_NEAR(faulty.events(EventKind::kNoBarometer).at(0).end_s, 9.0, 0.2);
  EXPECT_NEAR(faulty.events(EventKind::kNoHeading).at(0).start_s, 11.0, 0.2);
  for (const EventKind kind :
       {EventKind::kRangeRejected, EventKind::kBarometerRejected, EventKind::kHeadingRejected})
    EXPECT_GE(faulty.events(kind).size(), 3);

  air.range = air.barometer = air.attitude = {.present = false};
  const Flight bare = fly(playbackOf(scenario), loadParams("thermal-flight"));
  EXPECT_LT(bare.ate_m, 2.0);
  for (const EventKind kind : {EventKind::kNoRange, EventKind::kNoBarometer, EventKind::kNoHeading})
    EXPECT_GT(bare.events(kind).at(0).end_s, 17.9);
}

TEST(ThermalFlight, TheRangeFinderGivesAStartAtConstantSpeedItsScale) {
  Scenario scenario = shortDash(22.0);
  scenario.cameras[0].frozen = scenario.cameras[0].stopped = {};
  const Flight flight = fly(
      std::make_shared<const Playback>(simulate(scenario), std::nullopt, Selection{{}, 14.0, {}}),
      loadParams("thermal-flight"));
  EXPECT_GT(flight.analysis.estimate.size(), 150);
  EXPECT_NEAR(flight.scale, 1.0, 0.02);
}

TEST(ThermalFlight, AModelCorrectsTheBarometerAndSetsItsWeight) {
  Params params = loadParams("thermal-flight");
  params.baro.scale_error = 0.0;
  const std::shared_ptr<const Playback> playback = playbackOf(shortDash());
  const AidReport plain = fly(playback, params).reports.back().barometer;
  BaroModel model;
  model.polynomial = {{-0.25, -0.16, -0.17, -0.17, -0.1}, 30.0, 0.5, 0.05};
  params.baro_model = std::make_shared<const BaroModel>(model);
  const AidReport corrected = fly(playback, params).reports.back().barometer;
  EXPECT_NEAR(plain.value - corrected.value, 0.24 * 389.0 / (2.0 * kGravity), 0.6);
  EXPECT_NEAR(plain.sigma, 10.0, 0.5);
  EXPECT_NEAR(corrected.sigma, 1.6, 0.2);
}

TEST(ThermalFlight, FeaturesDoNotLockOntoTheFixedPattern) {
  Scenario scenario = shortDash(13.0);
  scenario.cameras[0].fixed_pattern = 12.0;
  // Tracks that have not moved for a third of a second of fast flight.
  const auto locked = [&](const Flight& flight) {
    return std::ranges::count_if(
        flight.reports.back().cameras[0].tracks, [&](const TrackReport& track) {
          const TrackReport* earlier =
              flight.reports[flight.reports.size() - 11].cameras[0].find(track.id);
          return track.alive() && earlier != nullptr &&
                 (earlier->position - track.position).norm() < 1.0F;
        });
  };
  Params params;
  const std::shared_ptr<const Playback> playback = playbackOf(scenario);
  const Flight guarded = fly(playback, params, EstimatorMode::kTrackOnly);
  params.thermal.conditioning = params.gates.fixed_pattern = params.frontend.first_view_patches =
      false;
  EXPECT_GT(locked(fly(playback, params, EstimatorMode::kTrackOnly)), 10);
  EXPECT_EQ(locked(guarded), 0);
  EXPECT_GT(guarded.reports.back().cameras[0].aliveCount(), 40);
}

TEST(ThermalFlight, EachGateHasItsSwitchAndItsReason) {
  Params params = loadParams("thermal-flight");
  params.gates.min_gradient = 8.0;
  params.gates.descriptor_bits = 20;
  params.gates.epipolar_px = 0.2;
  const std::shared_ptr<const Playback> playback = playbackOf(shortDash(10.0));
  const Flight strict = fly(playback, params);
  params.gates.gradient = params.gates.descriptor = params.gates.epipolar = false;
  const Flight open = fly(playback, params);
  for (const TrackFate fate :
       {TrackFate::kWeakGradient, TrackFate::kDescriptor, TrackFate::kEpipolar}) {
    EXPECT_GT(countOf(strict, fate), 0) << kTrackFateNames[fate];
    EXPECT_EQ(countOf(open, fate), 0) << kTrackFateNames[fate];
  }
}

TEST(ThermalFlight, KeepsAFeatureInTheCentre) {
  Params params;
  params.threshold.budget = 20;
  const std::shared_ptr<const Playback> playback = playbackOf(shortDash(12.0));
  const auto empty_centres = [&] {
    const Flight flight = fly(playback, params, EstimatorMode::kTrackOnly);
    return std::count_if(
        flight.reports.end() - 100, flight.reports.end(), [](const FrameReport& report) {
          return std::ranges::none_of(report.cameras[0].tracks, [](const TrackReport& track) {
            return track.alive() &&
                   Box{126, 100, 68, 55}.contains(track.position.x(), track.position.y());
          });
        });
  };
  EXPECT_GT(empty_centres(), 10);
  params.gates.centre_feature = true;
  EXPECT_EQ(empty_centres(), 0);
}

TEST(ThermalFlight, ThePresetAlsoFliesBesideAVisualCamera) {
  Params params = loadParams("thermal-flight");
  params.smoother.solver = LinearSolver::kPcg;
  EXPECT_LT(fly(playbackOf(smallScenario("thermal", 12.0)), params).ate_m, 0.1);
}

TEST(ThermalFlight, FixedKeyframesStarveNoCameraThatTakesTurns) {
  Scenario scenario = smallScenario("thermal", 5.0);
  scenario.cameras[1].delay_s = 1.0 / 60.0;
  const Flight flight = fly(playbackOf(scenario), loadParams("thermal-flight"));
  for (const std::size_t camera : {0, 1}) {
    EXPECT_GE(std::ranges::count_if(flight.reports,
                                    [&](const FrameReport& report) {
                                      return report.keyframe && report.cameras[camera].has_image;
                                    }),
              4);
  }
}

TEST(ThermalFlight, AFilterForAnotherRateThanTheRigsIsNamed) {
  const Scenario scenario = shortDash(0.5);
  Rig rig = scenario.rig;
  rig.imu.value().rate_hz = 200.0;
  const Runner runner(std::make_shared<const Playback>(simulate(scenario), rig),
                      loadParams("thermal-flight"), EstimatorMode::kOdometry);
  EXPECT_THAT(runner.misfits().at(0).text(), HasSubstr("1200 Hz, not at the rig's 200 Hz"));
}

TEST(ThermalFlight, LiveFeedThreadsAndCheckpointsGiveTheSameBytes) {
  Scenario scenario = shortDash(10.0);
  scenario.cameras[0].frozen = {{8.5, 9.0}};
  const std::shared_ptr<const Playback> playback = playbackOf(scenario);
  const Params params = loadParams("thermal-flight");
  const std::string expected = exactly(fly(playback, params).analysis.estimate);

  Trajectory poses;
  const auto keep = [&](const std::vector<FrameReport>& reports) {
    for (const FrameReport& report : reports) {
      if (report.state) poses.push_back({report.time, report.state->world_from_body});
    }
  };
  for (Runner runner(playback, params, EstimatorMode::kOdometry); !runner.finished();) {
    if (runner.nextFrame() % 13 == 0) runner = runner.checkpoint();
    keep({runner.step(timedResources(2))});
  }
  EXPECT_EQ(exactly(std::exchange(poses, {})), expected);

  const Log& log = playback->log();
  LiveEstimator live(playback->rig(), params);
  std::size_t image = 0;
  const std::vector<Nanoseconds>& times = log.index().cameras[0].times;
  for (Nanoseconds from = kSimulatedEpoch - kSecond; from < kSimulatedEpoch + 11 * kSecond;
       from += kSecond / 50) {
    const Nanoseconds to = from + kSecond / 50;
    for (const RangeSample& sample : log.read(StreamKind::kRange, from, to).ranges)
      live.pushRange(sample);
    for (const PressureSample& sample : log.read(StreamKind::kBarometer, from, to).pressures)
      live.pushPressure(sample);
    for (const AttitudeSample& sample : log.read(StreamKind::kAttitude, from, to).attitudes)
      live.pushAttitude(sample);
    for (; image < times.size() && times[image] < to; ++image)
      keep(live.pushImage(0, times[image], log.readImage(0, image)));
    for (const ImuSample& sample : log.readImu(from, to)) keep(live.pushImu(sample));
  }
  keep(live.finish());
  EXPECT_EQ(exactly(poses), expected);
}

TEST(ImuSpectrum, FindsAToneItsAliasAndAFilterForIt) {
  Scenario scenario = shortDash(4.0);
  scenario.open_air.value().vibration = 0.0;
  const auto shaken = [&](double frequency_hz) {
    return measureSpectrum(withImu(scenario, [=](ImuSample& sample, double time_s) {
                             sample.accel.y() += 3.0 * std::sin(2.0 * kPi * frequency_hz * time_s);
                             return true;
                           })->log());
  };
  const ImuSpectrum spectrum = shaken(100.0);
  ASSERT_EQ(findPeaks(spectrum).size(), 1);
  EXPECT_NEAR(findPeaks(spectrum)[0].frequency_hz, 100.0, 1.5);
  Params::Prefilter thinned = Params().prefilter;
  thinned.output_rate_hz = 120.0;
  const FilterDesign design =
      designFilter(proposeFilter(spectrum, thinned).params, spectrum.rate_hz);
  Eigen::Index bin = 0;
  aliasedDensity(spectrum, ImuSensor::kAccelerometer, design, false).maxCoeff(&bin);
  EXPECT_NEAR(spectrum.frequencyHz(bin), 20.0, 2.5);
  EXPECT_NEAR(aliasedRms(spectrum, ImuSensor::kAccelerometer, design, false), 3.0 / std::sqrt(2.0),
              0.05);
  EXPECT_LT(aliasedRms(spectrum, ImuSensor::kAccelerometer, design, true), 0.02);
  EXPECT_GT(design.halfPowerHz().value(), 20.0);

  EXPECT_NEAR(proposeFilter(shaken(25.0), Params().prefilter).params.notch_hz, 25.0, 1.5);
  EXPECT_EQ(proposeFilter(shaken(0.0), Params().prefilter).params, Params().prefilter);
}

}  // namespace
}  // namespace boresight::test
