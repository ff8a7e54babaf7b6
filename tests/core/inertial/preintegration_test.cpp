#include "core/inertial/preintegration.h"

#include "io/sim/path.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

constexpr ImuNoise kTestNoise{2e-3, 2e-2, 1e-5, 1e-3};

std::vector<ImuStep> idealSteps(const Path& path, double from_s, double to_s) {
  ImuBuffer buffer;
  for (int i = 0; i < 2000; ++i) {
    const PathMotion motion = motionOn(path, i / 200.0);
    buffer.add({5 * kMillisecond * i, motion.gyro, motion.accel});
  }
  return buffer.steps(fromSeconds(from_s), fromSeconds(to_s));
}

Preintegration integrated(std::span<const ImuStep> steps, const ImuBias& bias = {}) {
  Preintegration motion(bias, kTestNoise);
  motion.integrate(steps);
  return motion;
}

VectorXd errorFrom(const ImuDelta& reference, const ImuDelta& delta) {
  VectorXd error(9);
  error << logRotation(reference.rotation.conjugate() * delta.rotation),
      delta.position - reference.position, delta.velocity - reference.velocity;
  return error;
}

TEST(Preintegration, FollowsTheTruePathBetweenSamples) {
  const Path path = figureEight(-1.0);
  const NavState end = integrated(idealSteps(path, 3.0012, 4.5031))
                           .predict({path(3.0012), motionOn(path, 3.0012).velocity, {}});
  EXPECT_LT(distance(end.world_from_body, path(4.5031)), 1e-4);
  EXPECT_LT((end.velocity - motionOn(path, 4.5031).velocity).norm(), 1e-4);
}

TEST(Preintegration, TheStateAloneFollowsTheTruePathDespiteBiases) {
  const Path path = figureEight(-1.0);
  const ImuBias bias{{0.01, -0.02, 0.03}, {0.2, 0.1, -0.3}};
  std::vector<ImuStep> steps = idealSteps(path, 3.0, 4.0);
  for (ImuStep& step : steps) {
    step.gyro += bias.gyro;
    step.accel += bias.accel;
  }
  const NavState end = predictState({path(3.0), motionOn(path, 3.0).velocity, bias}, steps);
  EXPECT_LT(distance(end.world_from_body, path(4.0)), 1e-4);
  EXPECT_LT((end.velocity - motionOn(path, 4.0).velocity).norm(), 1e-4);
}

TEST(Preintegration, BiasJacobian) {
  const std::vector<ImuStep> steps = idealSteps(figureEight(-1.0), 3.0, 4.0);
  const Preintegration motion = integrated(steps);
  EXPECT_TRUE(isJacobian(motion.byBias(), [&](const VectorXd& d) {
    const ImuBias bias{d.head<3>(), d.tail<3>()};
    return errorFrom(motion.delta({}), integrated(steps, bias).delta(bias));
  }));
}

TEST(Preintegration, CovarianceMatchesRepeatedNoisyTrials) {
  constexpr int kTrials = 1500;
  const std::vector<ImuStep> clean = idealSteps(figureEight(-1.0), 3.0, 4.0);
  const Preintegration truth = integrated(clean);
  const MatrixXd whitening =
      MatrixXd(truth.covariance()).llt().matrixL().solve(MatrixXd::Identity(9, 9));
  MatrixXd whitened = MatrixXd::Zero(9, 9);
  Random random(4);
  for (int trial = 0; trial < kTrials; ++trial) {
    std::vector<ImuStep> steps = clean;
    for (ImuStep& step : steps) {
      step.gyro += randomVector(random, 3, kTestNoise.gyro / std::sqrt(step.duration_s));
      step.accel += randomVector(random, 3, kTestNoise.accel / std::sqrt(step.duration_s));
    }
    const VectorXd error = whitening * errorFrom(truth.delta({}), integrated(steps).delta({}));
    whitened += error * error.transpose() / kTrials;
  }
  EXPECT_LT((whitened - MatrixXd::Identity(9, 9)).cwiseAbs().maxCoeff(), 0.13);
}

TEST(ImuBuffer, RefusesBadSamplesAndCoversAnyInterval) {
  ImuBuffer buffer;
  EXPECT_TRUE(buffer.add({kSecond, Vector3d::Zero(), Vector3d::Zero()}));
  EXPECT_TRUE(buffer.add({2 * kSecond, {2, 0, 0}, Vector3d::Zero()}));
  EXPECT_FALSE(buffer.add({2 * kSecond, Vector3d::Zero(), Vector3d::Zero()}));
  EXPECT_FALSE(buffer.add({3 * kSecond, {NAN, 0, 0}, Vector3d::Zero()}));
  double turned = 0.0;
  for (const ImuStep& step : buffer.steps(0, 4 * kSecond))
    turned += step.gyro.x() * step.duration_s;
  EXPECT_DOUBLE_EQ(turned, 0.0 + 1.0 + 4.0);
}

}  // namespace
}  // namespace boresight::test
