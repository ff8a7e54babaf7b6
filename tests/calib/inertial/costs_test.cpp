#include "calib/inertial/motion_cost.h"
#include "calib/inertial/view_cost.h"
#include "tests/support/boards.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

/// Two knots that agree with nothing, and one observation.
class ChainCosts : public ::testing::Test {
 protected:
  void SetUp() override {
    for (Nanoseconds time = -kSecond / 10; time < kSecond / 5; time += 5 * kMillisecond) {
      const double t = toSeconds(time);
      samples.push_back({time, {0.8 + t, -0.5, 0.3 - 2.0 * t}, {1.0 - 3.0 * t, 9.0, 2.0 + t}});
    }
    chain.correct(samples);
    chain.gravity = {1.0, -9.7, 0.5};
    chain.scale = 1.1;
    Camera camera = usualCamera();
    camera.body_from_camera = {expRotation({0.1, -0.05, 1.5}), {0.05, -0.02, 0.1}};
    ChainCamera& solved = chain.cameras.emplace_back(camera);
    solved.shape = {1e-3, 0.0, -2e-3, 0.01};
    solved.noise_px = 0.5;
    solved.excess = 2.0;
    const Pose start =
        boardAt({0.0, 0.0, 1.4}, {0.2, -0.1, 0.1}).inverse() * camera.body_from_camera.inverse();
    chain.knots = {
        {0, start, {0.3, -0.2, 0.1}},
        {50 * kMillisecond, moved(start, Vector6d::Constant(0.02)), {0.2, 0.1, 0.0}, 1, true}};
    chain.biases = {{0, {{0.01, 0.0, -0.02}, {0.1, 0.0, 0.05}}}, {50 * kMillisecond, {}}};
    chain.observations = {{0, 0, {0, 9 * kMillisecond, {}, {}}}};
    chain.observations[0].corners =
        trueCorners(board, camera, boardAt({0.01, 0.0, 1.3}, {0.2, -0.1, 0.1})).corners;
  }

  static VectorXd evaluate(const ceres::CostFunction& cost, const VectorXd& step,
                           MatrixXd* jacobian = nullptr) {
    std::vector<const double*> blocks;
    std::vector<MatrixXd> transposed;
    std::vector<double*> outputs;
    int at = 0;
    for (const int size : cost.parameter_block_sizes()) {
      blocks.push_back(&step[std::exchange(at, at + size)]);
      outputs.push_back(transposed.emplace_back(size, cost.num_residuals()).data());
    }
    VectorXd residuals(cost.num_residuals());
    EXPECT_TRUE(cost.Evaluate(blocks.data(), residuals.data(),
                              jacobian != nullptr ? outputs.data() : nullptr));
    for (std::size_t i = 0; jacobian != nullptr && i < blocks.size(); ++i)
      jacobian->middleCols(blocks[i] - step.data(), transposed[i].rows()) =
          transposed[i].transpose();
    return residuals;
  }

  static void checkJacobian(const ceres::CostFunction& cost, int size) {
    Random random(5);
    for (const double reach : {0.0, 0.03}) {
      const VectorXd start = randomVector(random, size, reach);
      MatrixXd jacobian(cost.num_residuals(), size);
      evaluate(cost, start, &jacobian);
      // Column by column, so that a small one cannot hide behind a large one.
      for (int i = 0; i < size; ++i) {
        const double unit = jacobian.col(i).norm() + 1e-3;
        EXPECT_TRUE(isJacobian(jacobian.col(i) / unit,
                               [&](const VectorXd& step) -> VectorXd {
                                 return evaluate(cost, start + step[0] * VectorXd::Unit(size, i)) /
                                        unit;
                               }))
            << i << " at " << reach;
      }
    }
  }

  const Board board{usualTarget(TargetType::kArucoGrid)};
  Chain chain{&board, {}, {2e-3, 2e-2, 1e-3, 1e-2}};
  std::vector<ImuSample> samples;
};

TEST_F(ChainCosts, JacobiansAreRight) {
  checkJacobian(MotionCost(chain, 1), 9 + 9 + 6 + 2 + 15);
  checkJacobian(BiasWalkCost(chain, 1), 12);
  for (const Nanoseconds stamp : {9 * kMillisecond, -2 * kMillisecond}) {
    chain.observations[0].fix.stamp = stamp;
    const PosePredictor path(chain, chain.observations[0]);
    checkJacobian(
        ViewCost(path,
                 condense(chain, chain.observations[0], path.cameraFromBoard(), true).value()),
        17 + 12);
  }
}

TEST_F(ChainCosts, AStepOfTheMatricesActsAsIntegratingAgain) {
  Random random(2);
  VectorXd step = VectorXd::Zero(41);
  const VectorXd before = evaluate(MotionCost(chain, 1), step);
  step.tail<15>() = randomVector(random, 15, 1e-3);
  const VectorXd predicted = evaluate(MotionCost(chain, 1), step) - before;
  const auto [gyro, accel] = matricesOf(step.tail<15>());
  EXPECT_EQ(stepOf(gyro, accel), step.tail<15>());
  chain.gyro_matrix += gyro;
  chain.accel_matrix += accel;
  chain.correct(samples);
  EXPECT_LT((evaluate(MotionCost(chain, 1), VectorXd::Zero(41)) - before - predicted).norm(),
            0.1 * predicted.norm());
}

TEST_F(ChainCosts, ACondensedObservationHasTheCostOfItsCorners) {
  const ChainObservation& observation = chain.observations[0];
  const Pose about = boardAt({0.011, 0.0, 1.301}, {0.2, -0.1, 0.1});
  const CondensedObservation condensed = condense(chain, observation, about, true).value();
  Random random(4);
  VectorXd step = randomVector(random, 19, 3e-4);
  step.segment<4>(10) *= 1e3;
  step[18] = 1.0;
  chain.cameras[0].shape += step.segment<4>(6);
  for (int i = 0; i < 8; ++i) chain.cameras[0].lens.parameters[i] += step[10 + i];
  double squares = 0.0;
  for (const Vector2d& error : chain.errors(0, observation.corners, moved(about, step.head<6>())))
    squares += error.squaredNorm();
  EXPECT_NEAR(
      (condensed.rows * step).squaredNorm() + step.tail<13>().dot(condensed.rest * step.tail<13>()),
      squares, 5e-3 * squares);
}

}  // namespace
}  // namespace boresight::test
