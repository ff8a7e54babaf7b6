#include "calib/inertial/imu_calibration.h"

#include "calib/camera/apply.h"
#include "calib/inertial/imu_presentation.h"
#include "calib/target/placement.h"
#include "core/base/statistics.h"
#include "core/rig/overlaps.h"
#include "tests/support/boards.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

/// The lenses, with nothing of where the cameras are.
Rig lensesOf(Rig rig) {
  rig.body = BodyFrame::kCameras;
  for (int i = 0; Camera & camera : rig.cameras) {
    camera.body_from_camera = {};
    camera.time_offset = 0;
    camera.group = i++;
  }
  return rig;
}

class WavedRig : public ::testing::Test {
 protected:
  void record() {
    const std::shared_ptr<const Log> log = simulate(scenario);
    Rig known = lensesOf(scenario.rig);
    known.body = BodyFrame::kImu;  // Or the log would lend it the true offsets.
    capture = captureTarget(log, stated.value_or(scenario.poster->target),
                            {.rig = known, .continuous = true}, Executor(0), {});
    samples = log->readImu(-kMaxTime, kMaxTime);
  }

  ImuCalibration solve(const ImuOptions& options = {}, int threads = 0) {
    if (samples.empty()) record();
    return solveImu(capture, samples, scenario.rig.imu, options, Executor(threads), {});
  }

  /// What is said about samples that were each changed so. It must never be a good calibration.
  std::string complaint(const std::string& kind, const std::function<void(ImuSample&)>& change) {
    record();
    std::ranges::for_each(samples, change);
    const ImuCalibration result = solve();
    EXPECT_NE(result.verdict(), Verdict::kGood) << kind;
    const Presentation shown = presentImu(result, {});
    EXPECT_EQ(shown.apply == nullptr, result.verdict() == Verdict::kFailed);
    return findingOf(result.findings, kind).empty() ? shown.summary
                                                    : findingOf(result.findings, kind);
  }

  void expectTruth(const ImuCalibration& result, Nanoseconds shift = 0) const {
    ASSERT_TRUE(result.solved) << result.findings.front().message;
    for (std::size_t i = 0; i < result.cameras.size(); ++i) {
      const PlacedCamera& one = result.cameras[i];
      const Vector6d error =
          stepBetween(scenario.rig.cameras[i].body_from_camera, one.camera.body_from_camera);
      EXPECT_LT(error.tail<3>().norm(), 1.5e-3) << i;
      EXPECT_LT(error.head<3>().norm(), 0.05 * kDegree) << i;
      EXPECT_NEAR(toSeconds(one.camera.time_offset - shift - scenario.rig.cameras[i].time_offset),
                  0.0, 2e-4)
          << i;
      EXPECT_LT(error.cwiseQuotient(one.deviations.pose).cwiseAbs().maxCoeff(), 4.5) << i;
    }
  }

  static Scenario cornersOf(const std::string& name) {
    Scenario made = makeScenario(name);
    made.corner_noise_px = 0.1;
    return made;
  }

  Scenario scenario = cornersOf("imu-thermal");
  std::optional<Target> stated;
  Capture capture;
  std::vector<ImuSample> samples;
};

TEST_F(WavedRig, ComesBackWithItsFreezesLeftOutOnAnyNumberOfThreads) {
  const ImuCalibration result = solve({}, 1);
  expectTruth(result);
  EXPECT_EQ(result.verdict(), Verdict::kGood);
  EXPECT_THAT(findingOf(result.findings, "frozen"), HasSubstr("of cam1"));
  EXPECT_LT((result.gravity - Vector3d(0.0, -kGravity, 0.0)).norm(), 0.01);
  EXPECT_NEAR(result.cameras[0].rms_px, 0.1 * std::numbers::sqrt2, 0.005);
  ImuBias bias;
  for (const ImuSample& sample : samples) {
    const PathMotion truth = motionOn(scenario.path, toSeconds(sample.time - kSimulatedEpoch));
    bias.gyro += (sample.gyro - truth.gyro) / static_cast<double>(samples.size());
    bias.accel += (sample.accel - truth.accel) / static_cast<double>(samples.size());
  }
  EXPECT_LT((result.imu.correction->bias.gyro - bias.gyro).norm(), 1e-4);
  EXPECT_LT((result.imu.correction->bias.accel - bias.accel).norm(), 0.01);
  EXPECT_EQ(imuSummary(result), imuSummary(solve({}, 2)));
}

TEST_F(WavedRig, CamerasThatNeverSeeTheBoardTogetherAreJoined) {
  scenario = cornersOf("imu-back-to-back");
  const ImuCalibration result = solve();
  expectTruth(result);
  EXPECT_EQ(result.verdict(), Verdict::kGood);
  EXPECT_FALSE(findFlightFault(applyImuCalibration(lensesOf(scenario.rig), result)));
}

TEST_F(WavedRig, OffsetsOfNearlyASecondNeedNoGuess) {
  for (const Nanoseconds shift : {-950 * kMillisecond, kSecond}) {
    record();
    for (ImuSample& sample : samples) sample.time += shift;
    expectTruth(solve(), shift);
  }
}

TEST_F(WavedRig, TheStatedDeviationsMatchRepeatedTrials) {
  constexpr int kTrials = 16;
  scenario.duration_s = 10.0;
  double squares = 0.0;
  for (scenario.seed = 1; scenario.seed <= kTrials; ++scenario.seed) {
    record();
    const PlacedCamera one = solve().cameras[0];
    const Camera& truth = scenario.rig.cameras[0];
    squares +=
        stepBetween(truth.body_from_camera, one.camera.body_from_camera)
            .cwiseQuotient(one.deviations.pose)
            .squaredNorm() +
        square(toSeconds(one.camera.time_offset - truth.time_offset) / one.deviations.offset_s);
  }
  EXPECT_NEAR(std::sqrt(squares / (7 * kTrials)), 1.0, 0.25);
}

TEST_F(WavedRig, ASymmetricBoardMayBeNumberedAnyWayInAnyStretch) {
  Target square_board = usualTarget(TargetType::kCheckerboard);
  square_board.columns = square_board.rows = 6;
  scenario.show(square_board, Waving::kBrisk);
  record();
  for (View& view : capture.views) {
    const std::vector<Placement> ways =
        view.usable() ? placementsOf(*capture.board, view.detection) : std::vector<Placement>{};
    if (!ways.empty())
      view.detection = renumbered(*capture.board, view.detection,
                                  ways[(view.camera + view.image / 70) % ways.size()]);
  }
  expectTruth(solve());
}

TEST_F(WavedRig, OutlastsDropoutsAndWildViews) {
  record();
  samples.erase(samples.begin() + 2000, samples.begin() + 2300);
  samples.front().time = 0;
  samples[900].gyro.x() = 2000.0;
  for (std::size_t i = 50; i < capture.views.size(); i += 37) {
    for (Corner& corner : capture.views[i].detection.corners) corner.pixel.x() += 15.0;
  }
  const ImuCalibration result = solve();
  expectTruth(result);
  EXPECT_GT(result.cameras[0].rejected, 8);
  EXPECT_THAT(findingOf(result.findings, "imu_gaps"), HasSubstr("1 time"));
  EXPECT_THAT(findingOf(result.findings, "imu_spikes"), HasSubstr("Left out 2"));
}

TEST_F(WavedRig, FindsTheImusScaleAndMisalignmentAndBuildsOnThem) {
  const Matrix3d gyro{{1.02, 0.004, -0.01}, {0.006, 0.985, 0.003}, {-0.002, 0.008, 1.01}};
  const Matrix3d accel{{0.98, 0.0, 0.0}, {0.007, 1.015, 0.0}, {-0.005, 0.01, 1.01}};
  scenario = cornersOf("imu-back-to-back");
  record();
  for (ImuSample& sample : samples) sample = ImuCorrection{gyro.inverse(), accel.inverse()}(sample);
  const ImuCalibration result = solve({.imu_intrinsics = true});
  expectTruth(result);
  EXPECT_LT((result.imu.correction->gyro_matrix - gyro).cwiseAbs().maxCoeff(), 1e-3);
  EXPECT_LT((result.imu.correction->accel_matrix - accel).cwiseAbs().maxCoeff(), 2e-3);
  scenario.rig.imu = result.imu;
  const ImuCalibration again = solve();
  EXPECT_EQ(again.imu.correction->gyro_matrix, result.imu.correction->gyro_matrix);
  EXPECT_LT(again.gyro_excess, 1.2);
}

TEST_F(WavedRig, RefinesALensThatHasShifted) {
  record();
  std::vector<double> lens = scenario.rig.cameras[0].lens->parameters();
  lens[0] += 8.0;
  lens[1] += 8.0;
  lens[3] -= 2.0;
  capture.cameras[0].known->lens = Lens(LensModel::kRadtan, lens);
  EXPECT_THAT(findingOf(solve().findings, "wrong_lens"), HasSubstr("lens of cam0"));
  const ImuCalibration result = solve({.lenses = true});
  expectTruth(result);
  for (std::size_t i = 0; i < 4; ++i)
    EXPECT_NEAR(result.cameras[0].camera.lens->parameters()[i],
                scenario.rig.cameras[0].lens->parameters()[i], 0.2);
}

TEST_F(WavedRig, ABoardOfTheWrongSizeIsMeasuredAndDoesNoHarm) {
  for (const double factor : {1.03, 0.5}) {
    stated = scenario.poster->target;
    stated->pitch_m *= factor;
    stated->marker_m *= factor;
    record();
    const ImuCalibration result = solve();
    expectTruth(result);
    EXPECT_NEAR(result.scale * factor, 1.0, 0.002);
    EXPECT_THAT(findingOf(result.findings, "board_scale"), HasSubstr("is 80."));
  }
}

TEST_F(WavedRig, WrongUnitsAreNamed) {
  EXPECT_THAT(complaint("gyro_units", [](ImuSample& s) { s.gyro /= kDegree; }),
              HasSubstr("it is in deg/s"));
  EXPECT_THAT(complaint("gyro_units", [](ImuSample& s) { s.gyro *= 2.0; }),
              HasSubstr("reads 2 times"));
  EXPECT_THAT(complaint("accel_units", [](ImuSample& s) { s.accel /= kGravity; }),
              HasSubstr("it is in g"));
  EXPECT_THAT(complaint("swapped_sensors", [](ImuSample& s) { s.accel.swap(s.gyro); }),
              HasSubstr("to come first"));
}

TEST_F(WavedRig, WrongAxesAreNamed) {
  const auto swap = [](Vector3d& v) { std::swap(v.x(), v.y()); };
  EXPECT_THAT(complaint("left_handed", [&](ImuSample& s) { swap(s.gyro), swap(s.accel); }),
              HasSubstr("are left-handed"));
  EXPECT_THAT(complaint("left_handed", [](ImuSample& s) { s.gyro.z() *= -1.0; }),
              HasSubstr("are left-handed"));
  EXPECT_THAT(complaint("accel_axes", [&](ImuSample& s) { swap(s.accel); }),
              HasSubstr("gyroscope's y, x, z"));
  EXPECT_THAT(complaint("accel_axes", [](ImuSample& s) { s.accel *= -1.0; }),
              HasSubstr("gyroscope's -x, -y, -z"));
  EXPECT_THAT(complaint("accel_axes", [](ImuSample& s) { s.gyro.head<2>() *= -1.0; }),
              HasSubstr("gyroscope's -x, -y, z"));
}

TEST_F(WavedRig, OtherClocksAreNamed) {
  EXPECT_THAT(complaint("different_clocks", [](ImuSample& s) { s.time += 46 * kSecond; }),
              HasSubstr("45.9"));
  EXPECT_THAT(complaint("different_clocks", [](ImuSample& s) { s.time -= 3 * kSecond; }),
              HasSubstr("s behind"));
  EXPECT_THAT(complaint("different_clocks", [](ImuSample& s) { s.time -= kSimulatedEpoch; }),
              HasSubstr("s behind"));
  EXPECT_THAT(
      complaint("clock_drift", [](ImuSample& s) { s.time += (s.time - kSimulatedEpoch) / 5000; }),
      HasSubstr("on different clocks"));
}

TEST_F(WavedRig, BurstsOfStampsAreNamedAndEvenedOut) {
  int number = 0;
  // Eight at a time, a tenth of a millisecond apart, about their true mean.
  EXPECT_THAT(
      complaint("imu_bursts",
                [&](ImuSample& s) { s.time += fromSeconds((3.5 - number++ % 8) * 4.9e-3); }),
      HasSubstr("in bursts"));
  expectTruth(solve());
}

TEST_F(WavedRig, AnImuThatEndsEarlyIsNamed) {
  record();
  samples.resize(1600);
  const ImuCalibration result = solve();
  EXPECT_THAT(findingOf(result.findings, "imu_missing"), HasSubstr("views of cam0"));
  EXPECT_THAT(findingOf(result.findings, "short_recording"), HasSubstr("only 7 s"));
  EXPECT_THAT(complaint("no_imu", [](ImuSample& s) { s.time /= 1000; }),
              HasSubstr("span only 0.031 s"));
}

TEST_F(WavedRig, ANewLensKeepsThePixelsDirectionsOnTheRig) {
  Rig previous = scenario.rig;
  std::vector<double> lens = previous.cameras[0].lens->parameters();
  lens[2] += 7.0;
  previous.cameras[0].lens = Lens(LensModel::kRadtan, lens);
  const Capture views = captureTarget(simulate(scenario), scenario.poster->target,
                                      {.rig = previous, .cameras = {"cam0"}}, Executor(0), {});
  const Rig rig =
      applyCalibration(previous, solveCameras(views, LensModel::kRadtan, Executor(0), {}));
  const auto ray = [](const Camera& camera) {
    return Vector3d(camera.body_from_camera.rotation *
                    camera.lens->unproject({320.0, 240.0}).value());
  };
  EXPECT_LT((ray(rig.cameras[0]) - ray(previous.cameras[0])).norm(), 0.25 * 7.0 / 400.0);
}

TEST_F(WavedRig, ASlowImuIsNamed) {
  ImuSample held;
  int number = 0;
  EXPECT_THAT(complaint("slow_imu",
                        [&](ImuSample& s) {
                          if (number++ % 8 == 0) held = s;
                          s = {s.time, held.gyro, held.accel};
                        }),
              HasSubstr("25 new samples a second, and repeats"));
  scenario.rig.imu->rate_hz = 30.0;
  EXPECT_THAT(complaint("slow_imu", [](ImuSample&) {}),
              HasSubstr("30 new samples a second, too few"));
}

TEST_F(WavedRig, TooLittleMotionEndsInAdvice) {
  const Pose start = scenario.path(0.0);
  const auto wave = [&](const Vector3d& turns, double sway_m) {
    scenario.path = [=](double t) {
      const Vector3d waves(std::sin(2.3 * t), std::sin(1.7 * t), std::sin(2.9 * t));
      return start * Pose{rotationFromAngles(turns.cwiseProduct(waves)),
                          sway_m * Vector3d(waves.y(), waves.z(), waves.x())};
    };
    return complaint("little_motion", [](ImuSample&) {});
  };
  EXPECT_THAT(wave({0.0, 0.2, 0.2}, 0.1), HasSubstr("rotate more about x (the roll of cam0)."));
  EXPECT_THAT(wave({0.0, 0.0, 0.2}, 0.1),
              HasSubstr("only about one axis: rotate more about x and y"));
  EXPECT_THAT(wave({0.0, 0.0, 0.0}, 0.0), HasSubstr("hardly turns"));
}

TEST_F(WavedRig, ACameraThatWasLeftOutFollowsItsNeighbour) {
  Rig previous = scenario.rig;
  previous.body = BodyFrame::kCameras;
  for (Camera& camera : previous.cameras)
    camera.body_from_camera =
        Pose{expRotation({0.3, 1.0, 0.0}), {1.0, 0.0, 0.0}} * camera.body_from_camera;
  const auto place = [&] {
    return calibrateImu(simulate(scenario), scenario.poster->target,
                        {.rig = previous, .cameras = {"cam0"}}, {}, Executor(0), {});
  };
  const ImuCalibration result = place();
  const Rig rig = applyImuCalibration(previous, result);
  EXPECT_EQ(rig.body, BodyFrame::kImu);
  EXPECT_LT(
      stepBetween(rig.cameras[1].body_from_camera, scenario.rig.cameras[1].body_from_camera).norm(),
      1.5e-3);
  previous.cameras[1].group = 1;
  EXPECT_TRUE(findFlightFault(applyImuCalibration(previous, result)));
}

TEST_F(WavedRig, AThermalCamerasSmearIsUndone) {
  scenario = smallScenario("imu-thermal", 20.0);
  scenario.rig.keepCameras({"cam1"});
  scenario.cameras.erase(scenario.cameras.begin());
  scenario.show(usualTarget(TargetType::kCheckerboard), Waving::kBrisk);
  const ImuCalibration result = solve();
  expectTruth(result);
  EXPECT_NEAR(result.cameras[0].lag_s, 0.01, 5e-4);
}

TEST(WholeWay, ARigCalibratedFromNothingFliesAsWellAsTheTrueOne) {
  const Executor executor(0);
  const Target target = usualTarget(TargetType::kCharuco);
  Scenario scenario = smallScenario("back-to-back", 0.0);
  const auto record = [&](Waving waving, double rate_hz) {
    Scenario shown = scenario;
    shown.show(target, waving);
    for (CameraBehaviour& camera : shown.cameras) camera.rate_hz = rate_hz;
    return simulate(shown);
  };
  const CameraCalibration cameras =
      calibrateCameras(captureTarget(record(Waving::kSlow, 0.4), target, {}, executor, {}),
                       std::nullopt, executor, {});
  Rig rig = applyCalibration({}, cameras);
  EXPECT_FALSE(rig.places(rig.cameras[0], rig.cameras[2]));
  rig = applyImuCalibration(
      rig, calibrateImu(record(Waving::kBrisk, 6.0), target, {.rig = rig}, {}, executor, {}));
  rig.overlaps = effectiveOverlaps(rig);
  EXPECT_EQ(rig.overlaps->size(), 2);

  scenario.duration_s = 12.0;
  scenario.calibration_error = {0.0, 0.0, 0.0, 0.0, 0.0};
  std::array<double, 2> errors_m{};
  // Each seed switches the IMU on with other biases than it had for the calibration.
  for (scenario.seed = 2; scenario.seed < 5; ++scenario.seed) {
    executor.forEach(2, [&](std::size_t i) {
      errors_m.at(i) +=
          fly(std::make_shared<const Playback>(simulate(scenario), i == 0 ? rig : scenario.rig))
              .ate_m;
    });
  }
  RecordProperty("ratio", std::to_string(errors_m[0] / errors_m[1]));
  EXPECT_LT(errors_m[0], 1.5 * errors_m[1]);
}

TEST(ImuCorrection, IsAppliedByTheEstimator) {
  const Scenario scenario = smallScenario("stereo", 8.0);
  const ImuCorrection correction{Eigen::Vector3d(1.1, 0.9, 1.05).asDiagonal(),
                                 1.2 * Matrix3d::Identity(),
                                 {{0.1, 0.0, 0.0}, {0.0, 1.0, 0.0}}};
  const auto distort = [&](ImuSample& sample, double /*time_s*/) {
    sample = {sample.time, correction.gyro_matrix.inverse() * (sample.gyro + correction.bias.gyro),
              correction.accel_matrix.inverse() * (sample.accel + correction.bias.accel)};
    return true;
  };
  Scenario corrected = scenario;
  corrected.rig.imu->correction = correction;
  EXPECT_LT(fly(withImu(corrected, distort)).ate_m, 0.03);
  EXPECT_FALSE(fly(withImu(scenario, distort)).ate_m < 0.06);
}

}  // namespace
}  // namespace boresight::test
