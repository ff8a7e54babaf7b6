#include "calib/camera/apply.h"
#include "calib/camera/lens_change.h"
#include "calib/camera/tables.h"
#include "calib/target/placement.h"
#include "core/base/statistics.h"
#include "core/params/params.h"
#include "core/rig/overlaps.h"
#include "core/rig/rig_file.h"
#include "io/exchange/export_rig.h"
#include "io/exchange/rig_templates.h"
#include "tests/support/boards.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

using BoardPoses = std::function<Pose(std::size_t, std::size_t)>;

const Target kCharuco = usualTarget(TargetType::kCharuco);
const Target kChessboard = usualTarget(TargetType::kCheckerboard);

/// The same pose for all cameras, before the first.
BoardPoses posesBefore(const Camera& camera, const Target& target = kCharuco) {
  return [camera, board = Board(target)](std::size_t instant, std::size_t /*camera*/) {
    Random random(11, instant);
    return camera.body_from_camera * randomBoardPose(board, camera, random);
  };
}

std::vector<Camera> mixedPair() {
  Camera wide = cameraWith("cam1", 640, 480, LensModel::kRadtan,
                           {420, 421, 318, 243, -0.1, 0.02, 0.0, 0.001});
  wide.body_from_camera = {expRotation({0.01, -0.05, 0.02}), {0.1, 0.005, -0.01}};
  return {usualCamera(), wide};
}

CameraCalibration solved(const Capture& capture,
                         std::optional<LensModel> model = LensModel::kRadtan) {
  return solveCameras(capture, model, Executor(1), {});
}

double focalError(const CameraResult& result, const Camera& truth) {
  return std::abs(result.camera.lens.value().parameters()[0] - truth.lens->parameters()[0]);
}

TEST(Calibration, StartsWithNoGuessFromALongLensToAFisheye) {
  for (const Camera& camera :
       {cameraWith("long", 1280, 960, LensModel::kRadtan, {5000, 5000, 650, 470, 0.3, 0, 0, 0}),
        cameraWith("pincushion", 640, 480, LensModel::kRadtan,
                   {600, 600, 330, 230, 0.15, -0.1, 0, 0}),
        cameraWith("rational", 640, 480, LensModel::kRadtan8,
                   {330, 330, 330, 230, 0.4, 0.02, 0, 0, 0, 0.75, 0.08, 0}),
        cameraWith("fisheye", 800, 800, LensModel::kKb4,
                   {220, 221, 410, 395, 0.02, -0.01, 0.001, 0}),
        cameraWith("sphere", 640, 640, LensModel::kDs, {160, 160, 322, 318, -0.18, 0.59}),
        cameraWith("unified", 752, 480, LensModel::kEucm, {300, 300, 370, 250, 0.62, 1.05}),
        cameraWith("mirror", 752, 480, LensModel::kOmni,
                   {650, 650, 370, 250, 1.4, -0.1, 0.05, 0.001, 0})}) {
    const Capture capture = cornersOnly(kCharuco, {camera}, 40, posesBefore(camera), 0.1);
    for (const std::optional<LensModel> model :
         {std::optional(camera.lens->model()), std::optional<LensModel>()}) {
      const CameraResult result = solved(capture, model).cameras[0];
      EXPECT_NEAR(result.rms_px, 0.137, 0.008) << camera.name;
      EXPECT_LT(lensChange(result, camera).value().rms_px, camera.name == "long" ? 2.0 : 0.25)
          << camera.name;
    }
  }
}

TEST(Calibration, AutoPrefersTheCommonModelThatFits) {
  const auto chosen = [](const Camera& camera) {
    return solved(cornersOnly(kCharuco, {camera}, 30, posesBefore(camera), 0.1), std::nullopt)
        .cameras[0]
        .camera.lens->model();
  };
  EXPECT_EQ(chosen(usualCamera()), LensModel::kRadtan);
  EXPECT_EQ(chosen(cameraWith("fisheye", 640, 480, LensModel::kKb4,
                              {250, 250, 320, 240, 0.02, -0.01, 0, 0})),
            LensModel::kKb4);
}

TEST(Calibration, RecoversARigAndABowDespiteWildCornersAndAWildView) {
  const std::vector<Camera> cameras = mixedPair();
  const Vector3d bow(0.003, -0.001, 0.002);
  Capture capture = cornersOnly(kCharuco, cameras, 40, posesBefore(cameras[0]), 0.1, 1, bow);
  Random random(2);
  for (View& view : capture.views) view.detection.corners[5].pixel += Vector2d(3.0, -2.0);
  for (Corner& corner : capture.views[6].detection.corners)
    corner.pixel += randomVector(random, 2, 8.0);
  const CameraCalibration calibration = solved(capture);
  EXPECT_EQ(calibration.verdict(), Verdict::kGood) << calibration.findings[0].message;
  EXPECT_EQ(calibration.views[6].fate, ViewFate::kRejected);
  EXPECT_THAT(findingOf(calibration.findings, "rejected_views"), HasSubstr("image 3"));
  EXPECT_THAT(calibration.findings,
              ::testing::Contains(AllOf(::testing::Field(&Finding::kind, "rejected_views"),
                                        ::testing::Field(&Finding::camera, "cam0"))));
  EXPECT_LT((calibration.bow - bow).norm(), 2e-4);
  for (std::size_t i = 0; i < 2; ++i) {
    EXPECT_EQ(calibration.cameras[i].outliers, calibration.cameras[i].views);
    EXPECT_LT(focalError(calibration.cameras[i], cameras[i]), 0.4);
    EXPECT_LT(distance(calibration.cameras[i].camera.body_from_camera, cameras[i].body_from_camera),
              2e-3);
  }
}

TEST(Calibration, StatedDeviationsMatchTheSpreadOfFiftyRepeats) {
  constexpr int kRepeats = 50;
  const std::vector<Camera> cameras = mixedPair();
  Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(23);
  Eigen::ArrayXd stated = squares;
  for (int seed = 1; seed <= kRepeats; ++seed) {
    const CameraCalibration calibration =
        solved(cornersOnly(kCharuco, cameras, 25, posesBefore(cameras[0]), 0.15, seed));
    for (int i = 0; i < 16; ++i) {
      const CameraResult& result = calibration.cameras[i / 8];
      squares[i] += square(result.camera.lens->parameters()[i % 8] -
                           cameras[i / 8].lens->parameters()[i % 8]);
      stated[i] += square(result.lens_deviations[i % 8]);
    }
    const CameraResult& second = calibration.cameras[1];
    squares.segment<6>(16) +=
        stepBetween(cameras[1].body_from_camera, second.camera.body_from_camera).array().square();
    stated.segment<6>(16) += second.pose_deviations.array().square();
    squares[22] += square(lensChange(second, cameras[1]).value().rms_px);
    stated[22] += (second.coverage > 0.0).select(second.uncertainty_px.square(), 0.0).sum() /
                  static_cast<double>((second.coverage > 0.0).count());
  }
  const Eigen::ArrayXd ratios = (squares / stated).sqrt();
  EXPECT_LT((ratios - 1.0).abs().maxCoeff(), 0.25) << ratios.transpose();
}

TEST(Calibration, DeviationsGrowWhenTheBoardFlexesFromViewToView) {
  const Camera camera = usualCamera();
  const Board board(kCharuco);
  double squares = 0.0;
  double stated = 0.0;
  for (int seed = 1; seed <= 20; ++seed) {
    Capture capture = cornersOnly(kCharuco, {camera}, 30, posesBefore(camera), 0.0);
    Random random(seed);
    for (View& view : capture.views) {
      view.detection = trueCorners(board, camera, posesBefore(camera)(view.instant, 0),
                                   randomVector(random, 3, 0.001));
      for (Corner& corner : view.detection.corners) corner.pixel += randomVector(random, 2, 0.03);
    }
    const CameraCalibration calibration = solved(capture);
    EXPECT_GT(calibration.inflation, 1.5);
    squares += square(focalError(calibration.cameras[0], camera));
    stated += square(calibration.cameras[0].lens_deviations[0]);
  }
  EXPECT_NEAR(std::log(squares / stated) / 2.0, 0.0, std::log(1.6));
}

TEST(Calibration, PairsOutOfStepAreReportedAndSpoilNoLens) {
  const std::vector<Camera> cameras = mixedPair();
  for (const std::size_t every : {1, 8}) {
    const CameraCalibration calibration = solved(cornersOnly(
        kCharuco, cameras, 40,
        [&](std::size_t instant, std::size_t camera) {
          Random random(5, instant);
          const Pose pose = posesBefore(cameras[0])(instant, camera);
          return camera == 1 && instant % every == 0 ? moved(pose, randomVector(random, 6, 0.01))
                                                     : pose;
        },
        0.1));
    EXPECT_EQ(calibration.verdict(), every == 1 ? Verdict::kWeak : Verdict::kGood);
    EXPECT_THAT(
        findingOf(calibration.findings, every == 1 ? "not_simultaneous" : "some_not_simultaneous"),
        HasSubstr(every == 1 ? "cam0 and cam1 by" : "5 of the 40"));
    for (std::size_t i = 0; i < 2; ++i) {
      EXPECT_LT(calibration.cameras[i].rms_px, 0.145);
      EXPECT_LT(focalError(calibration.cameras[i], cameras[i]), 0.6);
    }
    const CameraResult& second = calibration.cameras[1];
    EXPECT_LT(stepBetween(second.camera.body_from_camera, cameras[1].body_from_camera)
                  .cwiseQuotient(second.pose_deviations)
                  .cwiseAbs()
                  .maxCoeff(),
              3.5);
  }
}

TEST(Calibration, MakesCamerasAgreeOnTheOrderOfAChessboardsCorners) {
  std::vector<Camera> cameras = mixedPair();
  cameras[1].body_from_camera.rotation = expRotation({0.0, 0.0, 3.0});
  Capture capture =
      cornersOnly(kChessboard, cameras, 30, posesBefore(cameras[0], kChessboard), 0.1);
  Random random(3);
  for (View& view : capture.views) {
    const std::vector<Placement> placements = placementsOf(*capture.board, view.detection);
    view.detection =
        renumbered(*capture.board, view.detection, placements[random.bits() % placements.size()]);
  }
  const CameraCalibration calibration = solved(capture);
  EXPECT_LT(distance(calibration.cameras[1].camera.body_from_camera, cameras[1].body_from_camera),
            3e-3);
  EXPECT_GE(calibration.links.at(0).together, 27);
}

TEST(Calibration, NamesACameraWhoseImagesAreMirrored) {
  const std::vector<Camera> cameras = mixedPair();
  Capture capture = cornersOnly(kCharuco, cameras, 30, posesBefore(cameras[0]), 0.1);
  for (View& view : capture.views) {
    for (Corner& corner : view.detection.corners) {
      if (view.camera == 1) corner.pixel.x() = 639.0 - corner.pixel.x();
    }
  }
  const CameraCalibration calibration = solved(capture);
  EXPECT_THAT(findingOf(calibration.findings, "mirrored_camera"), HasSubstr("cam0 and cam1"));
  EXPECT_LT(focalError(calibration.cameras[1], cameras[1]), 1.0);
  EXPECT_EQ(calibration.cameras[1].camera.group, 1);
}

TEST(Calibration, KeepsCamerasThatShareNoViewApart) {
  const Rig truth = rigFromTemplate("back-to-back");
  const CameraCalibration calibration =
      solved(cornersOnly(
                 kCharuco, truth.cameras, 60,
                 [&](std::size_t instant, std::size_t) {
                   return posesBefore(truth.cameras[2 * (instant % 2)])(instant, 0);
                 },
                 0.1),
             truth.cameras[0].lens->model());
  EXPECT_EQ(calibration.verdict(), Verdict::kWeak);
  EXPECT_THAT(findingOf(calibration.findings, "unlinked"), HasSubstr("[cam0, cam1], [cam2, cam3]"));

  const Rig fresh =
      readRig(YamlValue::parse(formatRig(applyCalibration({}, calibration)), {"rig.yaml"}));
  EXPECT_EQ(fresh.body, BodyFrame::kCameras);
  EXPECT_FALSE(fresh.places(fresh.cameras[0], fresh.cameras[2]));
  EXPECT_EQ(computeOverlaps(fresh).size(), 2);
  EXPECT_THAT(errorOf([&] { std::ignore = prepareExport(fresh, {}, ExportFormat::kKalibr); }),
              HasSubstr("between cam0 and cam2 is not known"));

  // An earlier calibration still says where the groups are, and where the IMU is.
  const Rig renewed = applyCalibration(truth, calibration);
  EXPECT_FALSE(findFlightFault(renewed));
  for (std::size_t i = 0; i < 4; ++i)
    EXPECT_LT(distance(renewed.cameras[i].body_from_camera, truth.cameras[i].body_from_camera),
              3e-3);

  // A pose against the IMU is known no better than before, and masks and readouts are not touched.
  const Provenance& position = fresh.cameras[1].provenance[CameraValue::kPosition];
  EXPECT_EQ(position, (Provenance{ValueSource::kBoard,
                                  calibration.cameras[1].pose_deviations.tail<3>().maxCoeff()}));
  Rig flown = truth;
  flown.cameras[0].provenance[CameraValue::kPosition] = {ValueSource::kFlight, 0.002};
  flown.cameras[1].masks = {{{{0.0, 0.0}, {40.0, 0.0}, {0.0, 40.0}}}};
  flown.cameras[1].readout_s = 0.02;
  const Camera second = applyCalibration(flown, calibration).cameras[1];
  EXPECT_EQ(second.provenance[CameraValue::kPosition],
            (Provenance{ValueSource::kFlight, std::hypot(0.002, position.deviation.value())}));
  EXPECT_EQ(second.provenance[CameraValue::kFocalLength].source, ValueSource::kBoard);
  EXPECT_EQ(second.masks, flown.cameras[1].masks);
  EXPECT_EQ(second.readout_s, 0.02);
}

TEST(Calibration, NeverCallsAPoorRecordingGood) {
  const Camera camera = usualCamera();
  const auto judged = [&](std::size_t views, const BoardPoses& poses, Verdict verdict,
                          const std::string& kind) {
    const CameraCalibration calibration =
        solved(cornersOnly(kCharuco, {camera}, views, poses, 0.1));
    EXPECT_EQ(calibration.verdict(), verdict) << kind;
    return findingOf(calibration.findings, kind);
  };
  EXPECT_THAT(judged(0, posesBefore(camera), Verdict::kFailed, "no_board"),
              HasSubstr("No 9 x 7 ChArUco board"));
  EXPECT_THAT(judged(2, posesBefore(camera), Verdict::kFailed, "few_views"),
              HasSubstr("only 2 views"));
  EXPECT_THAT(judged(7, posesBefore(camera), Verdict::kWeak, "few_views"),
              HasSubstr("only 7 views"));
  Random random(9);
  EXPECT_THAT(judged(
                  30,
                  [&](std::size_t, std::size_t) {
                    return boardAt({random.uniform(-0.3, 0.3), random.uniform(-0.2, 0.2),
                                    random.uniform(0.9, 1.4)});
                  },
                  Verdict::kFailed, "little_tilt"),
              HasSubstr("Tilt it"));
  EXPECT_THAT(judged(
                  30, [](std::size_t, std::size_t) { return boardAt({0, 0, 1}, {0.4, 0.2, 0}); },
                  Verdict::kFailed, "little_tilt"),
              HasSubstr("Tilt it"));
  EXPECT_THAT(judged(
                  30,
                  [&](std::size_t, std::size_t) {
                    return boardAt({random.uniform(0.3, 0.5), random.uniform(-0.3, 0.3), 1.3},
                                   {random.uniform(-0.6, 0.6), random.uniform(-0.6, 0.6), 0});
                  },
                  Verdict::kWeak, "coverage"),
              HasSubstr("lower left of cam0"));
}

TEST(Calibration, DoubtsAWrongModelAndMeasuresAWrongGap) {
  const Camera fisheye =
      cameraWith("cam0", 640, 640, LensModel::kKb4, {190, 190, 320, 320, 0, 0, 0, 0});
  EXPECT_NE(solved(cornersOnly(kCharuco, {fisheye}, 30, posesBefore(fisheye), 0.1)).verdict(),
            Verdict::kGood);
  Capture capture = cornersOnly(Target{.gap_share = 0.25}, {usualCamera()}, 25,
                                posesBefore(usualCamera(), Target{}), 0.1);
  capture.board = std::make_shared<Board>(Target{});
  EXPECT_THAT(findingOf(solved(capture).findings, "other_target"),
              HasSubstr("measure 0.250 of their side"));
}

}  // namespace
}  // namespace boresight::test
