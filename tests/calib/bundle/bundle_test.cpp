#include "calib/bundle/bundle_terms.h"
#include "calib/bundle/uncertainty.h"
#include "core/base/statistics.h"
#include "tests/support/boards.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

TEST(Bundle, ReprojectionCostHasTheRightJacobians) {
  const Board board(Target{});
  Random random(4);
  for (const LensGuess& lens : std::vector<LensGuess>{
           {LensModel::kRadtan8,
            {380, 381, 240, 180, -0.2, 0.05, 0.001, 0.002, 0.01, 0.1, 0.02, 0.01}},
           {LensModel::kKb4, {380, 381, 240, 180, 0.1, -0.02, 0.01, 0.0}},
           {LensModel::kDs, {300, 301, 240, 180, -0.2, 0.55}},
           {LensModel::kOmni, {700, 701, 240, 180, 0.9, -0.1, 0.02, 0.001, 0.0}}}) {
    const Pose pose = randomBoardPose(board, usualCamera(), random);
    const Bundle bundle{
        &board,
        {0.002, -0.001, 0.003},
        {{lens, {480, 360}, moved({}, randomVector(random, 6, 0.02)), false, 2.0, 0.01}},
        {{{{}, {pose}}, {{0, 0, 1, trueCorners(board, usualCamera(), pose).corners}}}}};
    const Instant& instant = bundle.instants[0];
    const ReprojectionCost cost(bundle, instant, instant.observations[0]);
    const BundleSteps steps(bundle);
    const std::array blocks = steps.blocksOf(0, instant.observations[0]);
    // Away from zero, where the derivative of a turn is no longer the identity.
    Eigen::Map<VectorXd>(blocks[0], 12) = randomVector(random, 12, 0.05);
    Eigen::Map<VectorXd>(blocks[3], 6) = randomVector(random, 6, 0.03);
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      Eigen::Map<VectorXd> block(blocks[i], cost.parameter_block_sizes()[i]);
      VectorXd residuals(cost.num_residuals());
      RowMajorMatrix analytic(residuals.size(), block.size());
      std::array<double*, 5> jacobians{};
      jacobians[i] = analytic.data();
      ASSERT_TRUE(cost.Evaluate(blocks.data(), residuals.data(), jacobians.data()));
      EXPECT_TRUE(isJacobian(
          analytic,
          [&](const VectorXd& step) {
            const VectorXd before = block;
            block += step;
            EXPECT_TRUE(cost.Evaluate(blocks.data(), residuals.data(), nullptr));
            block = before;
            return residuals;
          },
          1e-4))
          << kLensModelNames[lens.model] << " block " << i;
    }
  }
}

TEST(Bundle, LocatesABoardWithoutAGuess) {
  const Board board(usualTarget(TargetType::kCharuco));
  const Camera fisheye =
      cameraWith("cam0", 800, 800, LensModel::kKb4, {200, 200, 400, 400, 0, 0, 0, 0});
  Random random(6);
  for (int trial = 0; trial < 60; ++trial) {
    const Camera& camera = trial % 2 == 0 ? fisheye : usualCamera();
    Pose pose = randomBoardPose(board, camera, random);
    if (trial % 3 == 0) pose = pose * Pose{expRotation({0.0, kPi, 0.0})};
    const BoardPose found = locateBoard(board, BoardShape::Zero(), *camera.lens,
                                        trueCorners(board, camera, pose).corners);
    EXPECT_LT(distance(found.camera_from_board, pose), 1e-6) << trial;
  }
}

TEST(Bundle, HeldOutErrorIsThatOfASolveWithoutTheView) {
  Random random(8);
  const Target target = usualTarget(TargetType::kCheckerboard);
  const Board board(target);
  const Capture capture = cornersOnly(
      target, {usualCamera()}, 6,
      [&](std::size_t, std::size_t) { return randomBoardPose(board, usualCamera(), random); }, 0.3);
  const Bundle whole = fitLens(capture, 0, LensModel::kRadtan).bundle.value();
  const Uncertainty uncertainty = assess(whole);
  double fitted = 0.0;
  double stepped = 0.0;
  double solved = 0.0;
  for (std::size_t i = 0; i < whole.instants.size(); ++i) {
    Instant instant = whole.instants[i];
    const BoardObservation& observation = instant.observations[0];
    for (const Vector2d& error : whole.errors(instant, observation, observation.corners))
      fitted += error.squaredNorm();
    for (const double error : uncertainty.held_out_px.at(observation.view))
      stepped += square(error);
    Bundle rest = whole;
    rest.instants.erase(rest.instants.begin() + static_cast<std::ptrdiff_t>(i));
    ASSERT_TRUE(adjust(rest, 30));
    Pose& pose = instant.exposures[0].rig_from_board;
    pose = refineBoardPose(board, rest.shape(0), rest.cameras[0].lens, observation.corners, pose)
               .camera_from_board;
    for (const Vector2d& error : rest.errors(instant, observation, observation.corners))
      solved += error.squaredNorm();
  }
  EXPECT_GT(solved, 1.03 * fitted);
  EXPECT_NEAR((stepped - fitted) / (solved - fitted), 1.0, 0.2);
}

}  // namespace
}  // namespace boresight::test
