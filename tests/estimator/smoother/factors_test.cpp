#include "estimator/smoother/marginalise.h"
#include "tests/estimator/smoother/synthetic_window.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

Pose nudged(const Pose& pose, const VectorXd& step) {
  StateError error = StateError::Zero();
  error.head<kPoseSize>() = step;
  return retract({pose, Vector3d::Zero(), {}}, error).world_from_body;
}

TEST(State, DifferenceUndoesRetract) {
  Random random(16);
  const NavState state{randomPose(random), randomVector(random, 3), {}};
  const StateError error = randomVector(random, kStateSize, 0.5);
  EXPECT_LT((difference(retract(state, error), state) - error).norm(), 1e-12);
}

TEST(MotionFactors, Jacobians) {
  Random random(17);
  const Window window = syntheticWindow(2, 0);
  const InertialFactor& factor = *window.frames[1].inertial;
  for (const double away : {0.0, 0.01, 0.3}) {
    const NavState before = retract(window.frames[0].state, randomVector(random, kStateSize, away));
    const NavState after = retract(window.frames[1].state, randomVector(random, kStateSize, away));
    PairJacobian<kStateSize> inertial;
    PairJacobian<6> rest;
    std::ignore = factor.residual(before, after, &inertial);
    std::ignore = restResidual(before, after, &rest);
    EXPECT_TRUE(isJacobian(inertial, [&](const VectorXd& d) {
      return VectorXd(factor.residual(retract(before, d.head<kStateSize>()),
                                      retract(after, d.tail<kStateSize>())));
    }));
    EXPECT_TRUE(isJacobian(rest, [&](const VectorXd& d) {
      return VectorXd(restResidual(retract(before, d.head<kStateSize>()),
                                   retract(after, d.tail<kStateSize>())));
    }));
  }
}

TEST(MotionFactors, JacobianWithShake) {
  Random random(27);
  Window window = syntheticWindow(2, 0);
  for (WindowFrame& frame : window.frames) frame.shake = randomVector(random, 3, 0.02);
  InertialJacobian jacobian;
  std::ignore = inertialResidual(window.frames[0], window.frames[1], GyroGains::Zero(), &jacobian);
  EXPECT_TRUE(isJacobian(jacobian, [&](const VectorXd& d) {
    std::vector<WindowFrame> moved = window.frames;
    for (Eigen::Index i = 0; i < 2; ++i) {
      moved[i].state = retract(moved[i].state, d.segment<kStateSize>(kFrameSize * i));
      moved[i].shake += d.segment<3>(kFrameSize * i + kShake);
    }
    return VectorXd(inertialResidual(moved[0], moved[1], GyroGains::Zero()));
  }));
}

TEST(Preintegration, JacobianByTheGyroscopesGains) {
  Random random(29);
  std::vector<ImuStep> steps(30);
  for (ImuStep& step : steps) {
    step.duration_s = 0.005;
    step.gyro = Vector3d(1.0, -2.0, 0.5) + randomVector(random, 3);
    step.accel = randomVector(random, 3, 10.0);
  }
  const auto integrated = [&](const VectorXd& gains) {
    std::vector<ImuStep> corrected = steps;
    for (ImuStep& step : corrected) step.gyro += gains.reshaped(3, 3) * step.gyro;
    Preintegration motion({}, {});
    motion.integrate(corrected);
    return motion;
  };
  const Preintegration motion = integrated(GyroGains::Zero());
  EXPECT_TRUE(isJacobian(motion.byGyroGains(), [&](const VectorXd& gains) {
    const ImuDelta delta = integrated(gains).delta({});
    VectorXd change(9);
    change << logRotation(motion.delta({}).rotation.conjugate() * delta.rotation), delta.position,
        delta.velocity;
    return change;
  }));
}

TEST(Exposure, IsPlacedOnTheTruePathBeforeAndAfterTheFrame) {
  Scenario scenario = smallScenario("blackout", 2.0);
  scenario.gyro_bias_rad_s = scenario.accel_bias_m_s2 = 0.0;
  ImuBuffer imu;
  for (const ImuSample& sample : simulate(scenario)->readImu(0, kMaxTime)) imu.add(sample);
  const NavState state{scenario.path(1.0), motionOn(scenario.path, 1.0).velocity, {}};
  for (const double skew_s : {-0.09, 0.07}) {
    Exposure exposure{scenario.rig.cameras[1].body_from_camera,
                      kSimulatedEpoch + fromSeconds(1.0 + skew_s)};
    exposure.shutter.readout_s = 0.03;
    exposure.place(imu, kSimulatedEpoch + kSecond, state);
    EXPECT_LT(distance(state.world_from_body * exposure.bodyFromRow(0.5),
                       scenario.path(1.015 + skew_s) * exposure.mount),
              1e-3);
  }
}

TEST(Reprojection, JacobiansNearAndAtInfinity) {
  const Window window = syntheticWindow(3, 2);
  Landmark landmark = window.landmarks[0];
  const Observation seen = window.landmarks[1].observations.back().seen;
  const Pose host = window.frames[0].state.world_from_body;
  const Pose viewer = window.frames[2].state.world_from_body;
  const Pose& body_from_camera = window.frames[2].exposures[1].mount;
  for (const double inverse_depth : {0.0, 0.2, 0.5}) {
    landmark.point = {0.02, -0.01, inverse_depth};
    const WorldPoint point(landmark, host);
    const Viewpoint view(viewer * body_from_camera);
    Matrix23d by_seen;
    Matrix23d by_point;
    Eigen::Matrix<double, 2, kPoseSize> by_host;
    ASSERT_TRUE(reprojectionError(seen, point.seenFrom(view), &by_seen));
    point.chain(by_seen, view, by_point, by_host);
    MatrixXd jacobian(2, 15);
    jacobian << by_point, by_host, -by_host;
    EXPECT_TRUE(isJacobian(jacobian, [&](const VectorXd& d) {
      Landmark moved = landmark;
      moved.point += d.head<3>();
      return VectorXd(reprojectionError(seen, WorldPoint(moved, nudged(host, d.segment<6>(3)))
                                                  .seenFrom(Viewpoint(nudged(viewer, d.tail<6>()) *
                                                                      body_from_camera)))
                          .value());
    }));
  }
}

TEST(Reprojection, IsTheErrorInPixels) {
  const Lens lens(LensModel::kKb4, {200, 210, 320, 240, 0.02, -0.01, 0, 0});
  Observation seen;
  seen.bearing = lens.unproject({600, 380}, &seen.pixel_by_bearing).value();
  EXPECT_LT(
      (reprojectionError(seen, 7.0 * lens.unproject({601, 378}).value()).value() - Vector2d(1, -2))
          .norm(),
      0.02);
  EXPECT_FALSE(reprojectionError(seen, -seen.bearing));
}

TEST(AnchorChange, KeepsThePointAndHasItsJacobians) {
  const Window window = syntheticWindow(4, 1);
  const Landmark& before = window.landmarks[0];
  Landmark after = before;
  const AnchorChange change = anchorInNewest(window, after, 1);
  const auto old_point = [&](const VectorXd& d) {
    Landmark moved = after;
    moved.point += d.head<3>();
    const Vector3d seen =
        WorldPoint(moved, nudged(window.frames[3].state.world_from_body, d.segment<6>(3)))
            .seenFrom(Viewpoint(nudged(window.frames[0].state.world_from_body, d.tail<6>()) *
                                before.body_from_anchor));
    return VectorXd(Vector3d(seen.x(), seen.y(), moved.point.z()) / seen.z());
  };
  EXPECT_LT((old_point(VectorXd::Zero(15)) - before.point).norm(), 1e-12);
  MatrixXd jacobian(3, 15);
  jacobian << change.by_point, change.by_new_host, -change.by_new_host;
  EXPECT_TRUE(isJacobian(jacobian, old_point));
}

}  // namespace
}  // namespace boresight::test
