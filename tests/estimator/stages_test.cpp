#include "core/params/params_file.h"
#include "estimator/live_estimator.h"
#include "io/folders/euroc_writer.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/networks.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

/// With as many keypoints as suit the small cameras.
Params smallPreset(const std::string& name, const std::vector<std::string>& assignments = {}) {
  Params params = loadParams(name);
  params.matching.keypoints = 400;
  for (const std::string& assignment : assignments) assignParam(params, assignment);
  return params;
}

TEST(Stages, EveryFrontEndFliesWithEveryBackEndOnAnyNumberOfThreads) {
  Scratch scratch;
  const std::string model =
      "frontend.learned.model=" + scratch.write("toy.onnx", toyNetwork(ToyLayout::kPixels, 0, 0));
  // At three pixels of disparity, the usual error of calibration would be 5% of stereo's scale.
  Scenario scenario = smallScenario("blackout", 3.5);
  scenario.calibration_error = {0.0, 0.0, 0.0, 0.0, 0.0};
  const auto playback = playbackOf(scenario);
  for (const std::string frontend : {"patches", "descriptors", "learned"}) {
    for (const std::string backend : {"smoother", "stereo_vo"}) {
      const Params params =
          smallPreset("default", {"stages.frontend=" + frontend, "stages.backend=" + backend, model,
                                  "frontend.learned.min_score=0.002"});
      const Flight flight = fly(playback, params);
      // A third of the toy network's matches are wrong, so the smoother tries its start twice.
      EXPECT_GE(flight.analysis.estimate.size(),
                frontend == "learned" && backend == "smoother" ? 30 : 48)
          << frontend << " " << backend << ": " << flight.reports[25].reason;
      EXPECT_LT(flight.ate_m, 0.05) << frontend << " " << backend;
      EXPECT_EQ(exactly(fly(playback, params, EstimatorMode::kOdometry, 3).analysis.estimate),
                exactly(flight.analysis.estimate));
    }
  }
}

TEST(Stages, TheyMayChangeInFlightAndACheckpointGoesOnAlike) {
  const auto playback = playbackOf(smallScenario("blackout", 5.9));
  Runner runner(playback, {}, EstimatorMode::kOdometry);
  std::optional<Runner> copy;
  Trajectory path;
  Trajectory copied;
  while (!runner.finished()) {
    if (runner.nextFrame() == 30)
      runner.setParams(smallPreset("stereo-vo", {"odometry.use_imu=false"}));
    if (runner.nextFrame() == 50) runner.setParams(smallPreset("slam"));
    if (runner.nextFrame() == 100) copy = runner.checkpoint();
    const FrameReport report = runner.step({});
    if (report.state) path.push_back({report.time, report.state->world_from_body});
    if (copy) copied.push_back({report.time, copy->step({}).state.value().world_from_body});
  }
  // There is no pose while a new back end starts, and the rig flies on at about 1 m/s.
  for (std::size_t i = 1; i < path.size(); ++i)
    EXPECT_LT(
        (path[i].world_from_body.translation - path[i - 1].world_from_body.translation).norm(),
        0.1 + 1.5 * toSeconds(path[i].time - path[i - 1].time))
        << i;
  EXPECT_EQ(exactly(copied), exactly({path.end() - std::ssize(copied), path.end()}));
}

TEST(Stages, GuidedMatchingComparesFewPairsAndMissedFeaturesComeBack) {
  const auto playback = playbackOf(smallScenario("blackout", 3.0));
  const Flight guided = fly(playback, smallPreset("slam"));
  const Flight blind = fly(playback, smallPreset("slam", {"frontend.matching.guided=false"}));
  EXPECT_LT(10 * guided.analysis.comparisons, blind.analysis.comparisons);
  EXPECT_GE(guided.analysis.cameras[0].trackedPerImage(),
            blind.analysis.cameras[0].trackedPerImage());
  int returned = 0;
  for (const TrackReport& track : guided.reports[50].cameras[0].tracks) {
    const TrackReport* next = guided.reports[51].cameras[0].find(track.id);
    if (track.fate == TrackFate::kMissed && next != nullptr && next->fate == TrackFate::kTracked)
      ++returned;
  }
  EXPECT_GT(returned, 0);
}

TEST(Observer, LeavesTheImuOutWhileItAgreesAndTakesItInWhenItsBiasSteps) {
  Params params;
  params.observer.enabled = true;
  const Scenario scenario = smallScenario("blackout", 5.9);
  const Flight calm = fly(playbackOf(scenario), params);
  EXPECT_GT(2 * calm.analysis.inertial_left_out, calm.analysis.estimate.size());
  EXPECT_LT(calm.ate_m, 0.03);
  const Flight stepped = fly(withImu(scenario,
                                     [](ImuSample& sample, double time_s) {
                                       if (time_s > 4.0) sample.gyro.z() += 0.05;
                                       return true;
                                     }),
                             params);
  const auto left_out = [](const Flight& flight) {
    return std::ranges::count_if(
        std::span(flight.reports).subspan(82, 10),
        [](const FrameReport& report) { return report.observer.value().inertial_left_out; });
  };
  EXPECT_GE(left_out(calm), 6);
  EXPECT_LE(left_out(stepped), 2);
}

TEST(StereoOdometry, TheImuBridgesADarkSpellThatTheCamerasAloneLose) {
  const auto playback = playbackOf(smallScenario("blackout", 10.0));
  const Flight fused = fly(playback, smallPreset("stereo-vo"));
  const Flight alone = fly(playback, smallPreset("stereo-vo", {"odometry.use_imu=false"}));
  EXPECT_LT(fused.ate_m, 0.15);
  EXPECT_GT(alone.ate_m, 3.0 * fused.ate_m);
  EXPECT_EQ(alone.analysis.estimate.size(), playback->frameCount());
  EXPECT_EQ(alone.analysis.output_poses, 0);
  EXPECT_EQ(fused.reports.back().started_from, fused.analysis.estimate.front().time);
  for (const Flight* flight : {&fused, &alone}) {
    const std::vector<Event> coasts = flight->events(EventKind::kCoasting);
    ASSERT_EQ(coasts.size(), 1);
    EXPECT_NEAR(coasts[0].start_s, 6.1, 0.15);
    EXPECT_NEAR(coasts[0].end_s, 8.0, 0.15);
    EXPECT_EQ(flight->reports.back().status, Status::kTracking);
  }
  EXPECT_THAT(alone.events(EventKind::kCoasting)[0].message, HasSubstr("no IMU"));
  EXPECT_GT(fused.reports[158].fusion.value().velocity_sigma_m_s,
            3.0 * fused.reports[118].fusion.value().velocity_sigma_m_s);
}

TEST(StereoOdometry, TooLowANoiseShowsInTheInnovations) {
  const auto playback = playbackOf(smallScenario("blackout", 5.0));
  const auto verdict = [&](const char* noise) {
    return fly(playback, smallPreset("stereo-vo", {"stages.frontend=patches", noise}))
        .analysis.consistency.verdicts()
        .front();
  };
  EXPECT_NE(verdict("odometry.measurement_noise=1").fit, NoiseFit::kTooLow);
  const NoiseVerdict low = verdict("odometry.measurement_noise=0.1");
  EXPECT_EQ(low.fit, NoiseFit::kTooLow);
  EXPECT_EQ(low.parameter, "odometry.measurement_noise");
}

TEST(StereoOdometry, OnBoardItWaitsForNoImuThatTheRigLacks) {
  const Scenario scenario = smallScenario("blackout", 0.5);
  const std::shared_ptr<const Log> log = simulate(scenario);
  Rig rig = scenario.rig;
  rig.imu.reset();
  LiveEstimator estimator(rig, smallPreset("stereo-vo"));
  std::vector<FrameReport> reports;
  for (std::size_t i = 0; i < 8; ++i)
    reports = estimator.pushImage(i % 2, log->index().cameras[0].times[i / 2],
                                  log->readImage(i % 2, i / 2));
  ASSERT_EQ(reports.size(), 1);
  EXPECT_EQ(reports[0].status, Status::kTracking);
  EXPECT_THAT(errorOf([&] { Estimator(rig, loadParams("learned-vo")); }),
              HasSubstr("loadNetworks"));
}

TEST(StereoOdometry, TheCommandSaysWhatItLacksAndWritesTheFirstCameraWithoutAnImu) {
  const Scratch scratch;
  const Scenario scenario = smallScenario("blackout", 0.5);
  const std::string log = scratch / "log";
  writeEurocLog(*simulate(scenario), log, Executor(0));
  const auto run = [&](const std::string& preset, const std::string& cameras = "cam0,cam1") {
    return program(
        {"run", log, "--params", preset, "--cameras", cameras, "--out", scratch / "out"});
  };
  EXPECT_THAT(run("stereo-vo", "cam1").err,
              HasSubstr("needs a stereo pair, but there is only one camera"));
  EXPECT_THAT(run("learned-vo").err, HasSubstr("frontend.learned.model"));
  std::filesystem::remove_all(log + "/mav0/imu0");
  EXPECT_THAT(run("default").err, HasSubstr("stereo-vo"));
  ASSERT_EQ(run("stereo-vo").status, 0);
  // A camera that looks along x, with z up.
  EXPECT_THAT(readText(scratch / "out/trajectory.tum"),
              ::testing::ContainsRegex("( -?0\\.(5000|4999)[0-9]*){4}\n"));
}

TEST(Stages, ANetworkIsNamedFromItsFileAndGoesOnBoardWithIt) {
  Scratch scratch;
  writeEurocLog(*simulate(smallScenario("blackout", 1.5)), scratch / "log", Executor(0));
  // Some of the toy network's keypoints stick to their pixels, and it has none to spare.
  scratch.write("own/a: #net.onnx", toyNetwork(ToyLayout::kPixels, 0, 0));
  const std::string params =
      scratch.write("own/params.yaml",
                    "stages: {frontend: learned, backend: stereo_vo}\nfrontend:\n  learned:\n    "
                    "model: 'a: #net.onnx'\n    matcher:\ngates: {fixed_features: false}\n");
  EXPECT_TRUE(loadParams(scratch.write("copy.yaml", formatParams(loadParams(params)))) ==
              loadParams(params));
  const auto first =
      program({"run", scratch / "log", "--params", params, "--out", scratch / "first"});
  ASSERT_EQ(first.status, 0) << first.out << first.err;
  ASSERT_EQ(program({"export", "--rig", scratch / "log", "--params", params, "--format", "onboard",
                     "--out", scratch / "export"})
                .status,
            0);
  std::filesystem::remove_all(scratch / "own");
  std::filesystem::rename(scratch / "export", scratch / "moved");
  EXPECT_THAT(readText(scratch / "moved/manifest.yaml"), HasSubstr("keypoints.onnx"));
  ASSERT_EQ(
      program({"run", scratch / "log", "--params", scratch / "moved", "--out", scratch / "second"})
          .status,
      0);
  EXPECT_EQ(readText(scratch / "first/trajectory.tum"),
            readText(scratch / "second/trajectory.tum"));
}

TEST(StereoOdometry, FollowsTheKittiClip) {
  SKIP_WITHOUT_REAL_DATA();
  const Scratch scratch;
  const nlohmann::json summary = program({"run", realData("logs/kitti-stereo"), "--params",
                                          "stereo-vo", "--json", "--out", scratch / "out"})
                                     .json();
  EXPECT_EQ(summary["poses"], 51);
  EXPECT_LT(summary["metrics"]["ate_rmse_m"], 0.3);
}

}  // namespace
}  // namespace boresight::test
