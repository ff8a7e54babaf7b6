#include "core/base/statistics.h"
#include "estimator/filter/strapdown.h"
#include "estimator/multiview/three_points.h"
#include "estimator/odometry/loose_filter.h"
#include "estimator/start/inertial_start.h"
#include "tests/estimator/smoother/synthetic_window.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

PoseError poseDifference(const Pose& to, const Pose& from) {
  return motionDifference({to, Vector3d::Zero(), {}}, {from, Vector3d::Zero(), {}}).head<6>();
}

/// Of a point ahead of a camera with a focal length of 400 px.
PointObservation observationFrom(const Pose& frame_from_camera, std::size_t camera, double noise_px,
                                 Random& random) {
  const Vector3d ahead(random.uniform(-3, 3), random.uniform(-2, 2), random.uniform(3, 9));
  const Lens lens(LensModel::kRadtan, {400, 400, 0, 0, 0, 0, 0, 0});
  Observation seen{0, camera};
  seen.bearing = lens.unproject(lens.project(ahead).value() + randomVector(random, 2, noise_px),
                                &seen.pixel_by_bearing)
                     .value();
  return {frame_from_camera * ahead, seen};
}

TEST(ThreePoints, OneSolutionIsTheTruePose) {
  Random random(5);
  int found = 0;
  for (int trial = 0; trial < 500; ++trial) {
    const Pose truth = randomPose(random);
    Matrix3d points;
    Matrix3d bearings;
    for (int i = 0; i < 3; ++i) {
      const PointObservation observation = observationFrom(truth, 0, 0.0, random);
      points.col(i) = observation.point;
      bearings.col(i) = observation.seen.bearing;
    }
    found += static_cast<int>(
        std::ranges::any_of(posesFromThreePoints(points, bearings),
                            [&](const Pose& pose) { return distance(pose, truth) < 1e-4; }));
  }
  EXPECT_GE(found, 495);
  EXPECT_TRUE(
      posesFromThreePoints(Vector3d::Ones() * Eigen::RowVector3d(1, 2, 3), Matrix3d::Identity())
          .empty());
}

TEST(PoseFit, ItsJacobianIsRight) {
  Random random(6);
  const Pose body = randomPose(random);
  const Pose mount = randomPose(random);
  const PointObservation observation = observationFrom(body * mount, 0, 5.0, random);
  Eigen::Matrix<double, 2, 6> by_pose;
  ASSERT_TRUE(observationError(observation, body, mount, &by_pose));
  EXPECT_TRUE(isJacobian(by_pose, [&](const VectorXd& step) -> VectorXd {
    return observationError(observation, movedBy(body, PoseError(step)), mount).value();
  }));
}

TEST(PoseFit, FindsARigAmongStraysFromNoGuessAndKnowsItsError) {
  Random random(7);
  constexpr int kTrials = 60;
  double normalised = 0.0;
  for (int trial = 0; trial < kTrials; ++trial) {
    const Pose truth = randomPose(random);
    const std::array mounts{randomPose(random), randomPose(random)};
    std::vector<PointObservation> observations;
    for (std::size_t i = 0; i < 120; ++i) {
      observations.push_back(observationFrom(truth * mounts.at(i % 2), i % 2, 0.3, random));
      if (i >= 60) observations.back().point += randomVector(random, 3, 2.0);
    }
    const PoseFit fit = findPose(observations, mounts, {}, 1.5);
    ASSERT_NEAR(static_cast<double>(fit.inliers), 60.0, 2.0);
    const PoseError error = poseDifference(fit.frame_from_body, truth);
    normalised += error.dot(fit.information * error) / square(0.3) / (6.0 * kTrials);
  }
  EXPECT_NEAR(normalised, 1.0, 0.3);
  EXPECT_EQ(findPose({}, std::array{Pose{}}, {}, 1.5).inliers, 0);
}

TEST(LooseFilter, ItsJacobiansAreRight) {
  Random random(8);
  const NavState start{randomPose(random),
                       randomVector(random, 3),
                       {randomVector(random, 3, 0.01), randomVector(random, 3, 0.1)}};
  std::vector<ImuStep> steps(10);
  for (ImuStep& step : steps) step = {0.005, randomVector(random, 3), randomVector(random, 3, 5.0)};
  Preintegration motion(start.bias, {});
  motion.integrate(steps);
  EXPECT_TRUE(isJacobian(
      LooseFilter::transition(start, motion).topRows<9>(),
      [&](const VectorXd& step) -> VectorXd {
        NavState moved = movedBy(start, MotionError(step.head<9>()));
        moved.bias = {start.bias.gyro + step.segment<3>(9), start.bias.accel + step.tail<3>()};
        return motionDifference(predictState(moved, steps), motion.predict(start));
      },
      1e-4));
  const Pose clone = randomPose(random);
  const Pose& now = start.world_from_body;
  EXPECT_TRUE(
      isJacobian(LooseFilter::stepJacobian(clone, now), [&](const VectorXd& step) -> VectorXd {
        return poseDifference(movedBy(clone, PoseError(step.tail<6>())).inverse() *
                                  movedBy(now, PoseError(step.head<6>())),
                              clone.inverse() * now);
      }));
}

TEST(LooseFilter, FindsTheBiasesAndItsInnovationsFitTheirCovariance) {
  const Path path = figureEight(-1.0);
  const ImuNoise noise{2e-4, 3e-3, 1e-6, 1e-5};
  const ImuBias bias{{0.01, -0.02, 0.015}, {0.1, 0.05, -0.1}};
  Eigen::Matrix<double, LooseFilter::kLiveSize, 1> sigmas;
  sigmas << Vector3d::Constant(0.01), Vector3d::Zero(), Vector3d::Constant(0.1),
      Vector3d::Constant(0.02), Vector3d::Constant(0.1);
  LooseFilter filter({path(0.0), motionOn(path, 0.0).velocity, {}}, sigmas);
  Random random(9);
  constexpr int kFrames = 400;
  constexpr double kStepS = 0.005;
  double normalised = 0.0;
  for (int frame = 0; frame < kFrames; ++frame) {
    std::vector<ImuStep> steps;
    for (int i = 0; i < 10; ++i) {
      const PathMotion motion = motionOn(path, kStepS * (10 * frame + i + 0.5));
      steps.push_back(
          {kStepS,
           motion.gyro + bias.gyro + randomVector(random, 3, noise.gyro / std::sqrt(kStepS)),
           motion.accel + bias.accel + randomVector(random, 3, noise.accel / std::sqrt(kStepS))});
    }
    filter.predict(steps, noise);
    const Pose step = path(0.05 * frame).inverse() * path(0.05 * (frame + 1));
    FusionReport report;
    filter.correct({movedBy(step, PoseError(randomVector(random, 6, 1e-3))),
                    square(1e-3) * PoseMatrix::Identity()},
                   1.0, report);
    filter.cloneNow();
    normalised += report.normalised / (6.0 * kFrames);
  }
  EXPECT_NEAR(normalised, 1.0, 0.1);
  EXPECT_LT((filter.state().bias.gyro - bias.gyro).norm(), 1e-3);
  EXPECT_LT((filter.state().bias.accel - bias.accel).norm(), 0.03);
  // Steps say nothing of where the flight is, so the position's variance adds up.
  EXPECT_GT(filter.covariance()(5, 5), 0.5 * kFrames * square(1e-3));
}

TEST(InertialStart, FindsGravityBiasAndVelocityWithThePosesHeld) {
  const Window truth = syntheticWindow(10, 0);
  Window window = truth;
  for (WindowFrame& frame : window.frames)
    frame.state = {
        Pose{expRotation({0.08, -0.05, 0.0})} * frame.state.world_from_body, Vector3d::Zero(), {}};
  const Pose span = window.frames.front().state.world_from_body.inverse() *
                    window.frames.back().state.world_from_body;
  const ImuBuffer imu = syntheticImu();
  ASSERT_EQ(estimateInertialOnly(window, imu, Params().start, {2e-4, 2e-3, 1e-5, 1e-3}), "");
  const NavState& found = window.frames.back().state;
  const NavState& real = truth.frames.back().state;
  EXPECT_LT(
      distance(window.frames.front().state.world_from_body.inverse() * found.world_from_body, span),
      1e-9);
  EXPECT_LT(logRotation(found.world_from_body.rotation * real.world_from_body.rotation.conjugate())
                .head<2>()
                .norm(),
            0.015);
  EXPECT_LT((found.velocity - real.velocity).norm(), 0.03);
  // With the right bias, the gyroscope gives the turns that the poses have.
  const Preintegration& motion = window.frames.back().inertial->motion();
  const Quaterniond turn =
      truth.frames[8].state.world_from_body.rotation.conjugate() * real.world_from_body.rotation;
  EXPECT_LT(motion.delta(found.bias).rotation.angularDistance(turn),
            0.2 * motion.delta({}).rotation.angularDistance(turn));

  window.frames[5].state.world_from_body.translation.z() += 1.0;
  EXPECT_THAT(estimateInertialOnly(window, imu, Params().start, {2e-4, 2e-3, 1e-5, 1e-3}),
              ::testing::HasSubstr("the IMU and the images"));
}

}  // namespace
}  // namespace boresight::test
