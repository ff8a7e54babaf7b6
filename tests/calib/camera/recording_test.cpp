#include "calib/camera/instants.h"
#include "calib/camera/thinning.h"
#include "calib/target/placement.h"
#include "core/rig/rig_file.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"
#include "tests/support/boards.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

CameraCalibration calibrated(const std::shared_ptr<const Log>& log, const Target& target,
                             std::optional<LensModel> model) {
  const Executor executor(0);
  return calibrateCameras(captureTarget(log, target, {}, executor, {}), model, executor, {});
}

/// Of the second camera against the first.
double pairError(const CameraCalibration& calibration, const Rig& truth) {
  return distance(calibration.cameras[1].camera.body_from_camera,
                  truth.cameras[0].body_from_camera.inverse() * truth.cameras[1].body_from_camera);
}

class SimulatedRecording : public ::testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(, SimulatedRecording,
                         ::testing::Values("aprilgrid", "charuco", "aruco-grid", "chessboard",
                                           "circles"));

TEST_P(SimulatedRecording, GivesBackTheThermalAndTheVisualLens) {
  Scenario scenario = makeScenario(GetParam());
  for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 0.6;
  const CameraCalibration calibration =
      calibrated(simulate(scenario), scenario.poster->target, std::nullopt);
  EXPECT_EQ(calibration.verdict(), Verdict::kGood) << calibration.findings[0].message;
  for (std::size_t i = 0; i < 2; ++i) {
    const Lens& lens = calibration.cameras[i].camera.lens.value();
    const Lens& truth = *scenario.rig.cameras[i].lens;
    ASSERT_EQ(lens.model(), truth.model());
    for (std::size_t k = 0; k < 4; ++k)
      EXPECT_NEAR(lens.parameters()[k], truth.parameters()[k], 0.3) << i << ' ' << k;
  }
  EXPECT_LT(pairError(calibration, scenario.rig), 1.5e-3);
}

TEST(Recording, TheSecondLookFindsCornersAndViewsThatWereMissed) {
  Scenario scenario = makeScenario("charuco");
  for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 0.3;
  Capture capture = captureTarget(simulate(scenario), scenario.poster->target, {}, Executor(0), {});
  const std::size_t whole = capture.views[4].detection.corners.size();
  const std::size_t other = capture.views[9].detection.corners.size();
  ASSERT_GT(std::min(whole, other), 30);
  capture.views[4].detection.corners.resize(20);
  capture.views[9].detection = {};
  const CameraCalibration calibration =
      calibrateCameras(capture, LensModel::kRadtan, Executor(0), {});
  EXPECT_GE(calibration.views[4].corners.size(), whole);
  EXPECT_GE(calibration.views[9].corners.size(), other);
}

/// The rig that is given for the calibration takes the two clocks for one.
CameraCalibration withSecondCameraOff(Scenario& scenario, Nanoseconds time_offset, double delay_s) {
  for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 8.0;
  scenario.cameras[1].delay_s = delay_s;
  const CaptureOptions options{.rig = scenario.rig, .to_s = 5.0};
  scenario.rig.cameras[1].time_offset = time_offset;
  const Executor executor(0);
  return calibrateCameras(
      captureTarget(simulate(scenario), scenario.poster->target, options, executor, {}),
      LensModel::kRadtan, executor, {});
}

TEST(Recording, ACameraThatStampsLateIsPairedByTheBoardsMotion) {
  Scenario scenario = makeScenario("chessboard");
  const CameraCalibration calibration = withSecondCameraOff(scenario, -140 * kMillisecond, 0.0);
  EXPECT_THAT(findingOf(calibration.findings, "clock_offset"), HasSubstr("ms later than"));
  EXPECT_EQ(calibration.cameras[0].camera.time_offset, 0);
  EXPECT_NEAR(toSeconds(calibration.cameras[1].camera.time_offset), -0.14, 0.01);
  EXPECT_FALSE(calibration.links.at(0).outOfStep());
  EXPECT_LT(pairError(calibration, scenario.rig), 3e-3);
}

TEST(Recording, ACameraThatExposesLaterButStampsRightlyKeepsItsOffset) {
  Scenario scenario = makeScenario("chessboard");
  const CameraCalibration calibration = withSecondCameraOff(scenario, 0, 0.05);
  EXPECT_TRUE(calibration.links.at(0).outOfStep());
  EXPECT_EQ(calibration.cameras[1].camera.time_offset, 0);
}

TEST(Recording, PairsCamerasOfOtherRatesByTheNearestStamp) {
  LogIndex index;
  index.cameras.resize(2);
  for (int i = 0; i < 3000; ++i) index.cameras[0].times.push_back(i * kSecond / 30);
  for (int i = 0; i < 900; ++i)
    index.cameras[1].times.push_back(i * kSecond / 9 + 2 * kMillisecond);
  const std::vector<View> views = chooseInstants(index, {{{}, 0}, {{}, 1}}, 0.0, INFINITY);
  ASSERT_EQ(views.size(), 2 * 225);
  for (std::size_t i = 0; i < views.size(); i += 2) {
    ASSERT_EQ(views[i].instant, views[i + 1].instant);
    EXPECT_LE(std::abs(index.cameras[0].times[views[i].image] -
                       index.cameras[1].times[views[i + 1].image]),
              kSecond / 60);
  }
  EXPECT_THAT(errorOf([&] { std::ignore = chooseInstants(index, {{{}, 0}}, 200.0, 300.0); }),
              HasSubstr("0 to 100.0 s"));
}

TEST(Recording, ThinningKeepsTheRareViewsOfALongDullOne) {
  const Target target = usualTarget(TargetType::kCharuco);
  Random random(1);
  Capture capture = cornersOnly(
      target, {usualCamera()}, 400,
      [&](std::size_t instant, std::size_t) {
        return instant % 20 == 7 ? randomBoardPose(Board(target), usualCamera(), random)
                                 : boardAt({0.0, 0.0, 1.5});
      },
      0.1);
  for (View& view : capture.views) view.detection.blur_px = 1.0;
  const auto rare = [&] {
    return std::ranges::count_if(capture.views,
                                 [](const View& view) { return view.instant % 20 == 7; });
  };
  const auto before = rare();
  thinViews(capture);
  EXPECT_EQ(capture.views.size(), kMostViews);
  EXPECT_EQ(rare(), before);
}

TEST(Recording, TheOrderOfASymmetricBoardDoesNotFlipAsItTurns) {
  Target target = usualTarget(TargetType::kCheckerboard);
  target.columns = 8;
  Scenario scenario = makeScenario("chessboard");
  scenario.rig.cameras.resize(1);
  scenario.cameras.resize(1);
  scenario.show(target);
  scenario.cameras[0].rate_hz = 1.0;
  scenario.duration_s = 14.0;
  scenario.path = [start = scenario.path(0.0)](double time_s) {
    return start * Pose{expRotation({0.4 * time_s, 0.0, 0.0})};
  };
  const Capture capture = captureTarget(simulate(scenario), target, {}, Executor(0), {});
  ASSERT_EQ(capture.cameras[0].found, 14);
  for (std::size_t i = 1; i < capture.views.size(); ++i)
    EXPECT_GT(xAxisInImage(*capture.board, capture.views[i].detection)
                  .dot(xAxisInImage(*capture.board, capture.views[i - 1].detection)),
              0.8);
}

TEST(Recording, RealEurocViewsAgreeWithThePublishedCalibration) {
  SKIP_WITHOUT_REAL_DATA();
  const std::string folder = realData("calibration/euroc-aprilgrid");
  const CameraCalibration calibration =
      calibrated(openLog(folder), targetOfLog(folder).value(), LensModel::kKb4);
  EXPECT_EQ(calibration.verdict(), Verdict::kGood);
  EXPECT_GT(calibration.cameras[0].corners + calibration.cameras[1].corners, 12442);
  EXPECT_LT(calibration.cameras[0].rms_px, 0.15);
  EXPECT_NEAR(calibration.cameras[0].camera.lens->parameters()[0], 461.16, 1.5);
  EXPECT_NEAR(calibration.cameras[1].camera.body_from_camera.translation.norm(), 0.11002, 0.0004);
}

TEST(Recording, RealThermalAndVisualPairsAreJoinedButCalledOutOfStep) {
  SKIP_WITHOUT_REAL_DATA();
  const std::string folder = realData("calibration/thermal-visual-chessboard");
  const CameraCalibration calibration =
      calibrated(openLog(folder), targetOfLog(folder).value(), LensModel::kRadtan);
  EXPECT_THAT(findingOf(calibration.findings, "not_simultaneous"), HasSubstr("cam0 and cam1"));
  EXPECT_EQ(calibration.cameras[0].views, 47);
  EXPECT_LT(distance(calibration.cameras[1].camera.body_from_camera, {}), 0.1);
}

}  // namespace
}  // namespace boresight::test
