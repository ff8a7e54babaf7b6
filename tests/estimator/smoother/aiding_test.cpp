#include "estimator/smoother/aid_factors.h"
#include "estimator/smoother/frozen_landmarks.h"
#include "estimator/smoother/landmark_gate.h"
#include "estimator/smoother/marginalise.h"
#include "estimator/smoother/pcg.h"
#include "tests/estimator/smoother/synthetic_window.h"

namespace boresight::test {
namespace {

constexpr CostModel kAidedCost{0.3, 2.0, 30.0, 30.0};

/// With every kind of factor.
Window aidedWindow() {
  Window window = syntheticWindow(6, 30);
  for (WindowFrame& frame : window.frames) {
    const Pose& pose = frame.state.world_from_body;
    frame.aids = {Aids::Height{pose.translation.z() + 0.05, 0.1},
                  Aids::Heading{expRotation({0.02, -0.01, 0.01}) * pose.rotation, 0.02},
                  pose.translation + Vector3d(0.05, 0.0, 0.02)};
    frame.steady_sigma_m_s = 0.5;
  }
  for (Landmark& landmark : window.landmarks) {
    for (LandmarkObservation& observation : landmark.observations)
      observation.seen.range = {{1.02 * landmark.point.z(), 0.02}};
  }
  return window;
}

TEST(AidFactors, ValuesAndJacobians) {
  Random random(81);
  const NavState state{randomPose(random), randomVector(random, 3), {}};
  const NavState later{randomPose(random), randomVector(random, 3), {}};
  const Pose& pose = state.world_from_body;
  Aids aids{Aids::Height{pose.translation.z() - 3.0, 2.0},
            Aids::Heading{expRotation({0.0, 0.0, -0.2}) * pose.rotation, 0.1}, Vector3d::Zero()};
  EXPECT_LT((aidResidual(aids, pose).head<2>() - Vector2d(1.5, 2.0)).norm(), 1e-12);
  aids.heading.value().world_from_body = expRotation({0.2, 0.0, 0.0}) * pose.rotation;
  EXPECT_NEAR(aidResidual(aids, pose)[1], 0.0, 1e-12) << "roll and pitch do not count";

  aids.heading.value().world_from_body = expRotation({0.3, -0.2, 0.7}) * pose.rotation;
  AidJacobian by_pose;
  std::ignore = aidResidual(aids, pose, &by_pose);
  EXPECT_TRUE(isJacobian(by_pose, [&](const VectorXd& d) {
    return VectorXd(aidResidual(aids, Pose{expRotation(d.head<3>()), d.tail<3>()} * pose));
  }));
  PairJacobian<3> steady;
  std::ignore = steadyResidual(state, later, 0.3, &steady);
  EXPECT_TRUE(isJacobian(steady, [&](const VectorXd& d) {
    return VectorXd(steadyResidual(retract(state, d.head<kStateSize>()),
                                   retract(later, d.tail<kStateSize>()), 0.3));
  }));
}

TEST(AidFactors, TheSystemsGradientIsThatOfTheCost) {
  const Window window = aidedWindow();
  const NormalEquations system(window, kAidedCost, window.landmarks.size());
  const Eigen::Index first = system.landmarkIndex(0);
  EXPECT_TRUE(isJacobian(
      system.gradient.tail(system.gradient.size() - first).transpose(), [&](const VectorXd& d) {
        Window moved = window;
        for (std::size_t i = 0; i < moved.landmarks.size(); ++i)
          moved.landmarks[i].point += d.segment<3>(system.landmarkIndex(i) - first);
        for (std::size_t i = 0; i < moved.frames.size(); ++i) {
          moved.frames[i].state =
              retract(moved.frames[i].state, d.segment<kStateSize>(system.frameIndex(i) - first));
          moved.frames[i].shake += d.segment<3>(system.frameIndex(i) + kShake - first);
        }
        return VectorXd::Constant(1, windowCost(moved, kAidedCost)).eval();
      }));
}

TEST(AidFactors, AreMarginalisedOnceAndMoveWithTheOrigin) {
  const auto covariance = [](const Window& window) -> MatrixXd {
    const NormalEquations system(window, kAidedCost, window.persistentCount());
    return system.hessian.llt()
        .solve(MatrixXd::Identity(system.hessian.rows(), system.hessian.rows()))
        .bottomRightCorner<kFrameSize, kFrameSize>();
  };
  Window window = aidedWindow();
  Solver().solve(window, {.cost = kAidedCost, .iterations = 100, .least_gain = 1e-10});
  const MatrixXd before = covariance(window);
  for (int i = 0; i < 3; ++i) EXPECT_TRUE(marginaliseOldest(window, kAidedCost, 100));
  EXPECT_LT((covariance(window).diagonal().cwiseQuotient(before.diagonal()).array() - 1.0)
                .abs()
                .maxCoeff(),
            1e-3);
  const double cost = windowCost(window, kAidedCost);
  moveOrigin(window, {30, -20, 5});
  EXPECT_NEAR(windowCost(window, kAidedCost), cost, 1e-3);
}

TEST(Pcg, ReachesTheExactStepAndGoesDownhillWhenCapped) {
  const Window window = aidedWindow();
  const NormalEquations system(window, kAidedCost, 0);
  const VectorXd exact = system.hessian.llt().solve(-system.gradient);
  EXPECT_LT((conjugateGradientStep(system, 500) - exact).norm(), 1e-3 * exact.norm());
  Window by_cholesky = window;
  Window by_pcg = window;
  Window capped = window;
  const double least =
      Solver().solve(by_cholesky, {.cost = kAidedCost, .iterations = 30, .least_gain = 1e-8}).cost;
  EXPECT_NEAR(
      Solver()
          .solve(by_pcg,
                 {.cost = kAidedCost, .iterations = 30, .least_gain = 1e-8, .pcg_iterations = 50})
          .cost,
      least, 0.01);
  EXPECT_THAT(
      Solver().solve(capped, {.cost = kAidedCost, .pcg_iterations = 2}).cost,
      ::testing::AllOf(::testing::Lt(windowCost(window, kAidedCost)), ::testing::Gt(least + 0.1)));
}

TEST(FrozenLandmarks, LeaveTheOptimumWhereItIs) {
  Window window = aidedWindow();
  Solver().solve(window, {.cost = kAidedCost, .iterations = 100, .least_gain = 1e-10});
  const Window whole = window;
  FrozenLandmarks frozen;
  frozen.freeze(window, kAidedCost);
  ASSERT_LT(window.landmarks.size(), whole.landmarks.size() - 5);
  Random random(82);
  for (WindowFrame& frame : window.frames)
    frame.state = retract(frame.state, randomVector(random, kStateSize, 1e-3));
  EXPECT_GT(frozen.drift(window), 1e-3);
  Solver().solve(window, {.cost = kAidedCost, .iterations = 100, .least_gain = 1e-10});
  EXPECT_LT(frozen.drift(window), 1e-5);
  frozen.thaw(window);
  EXPECT_NEAR(windowCost(window, kAidedCost), windowCost(whole, kAidedCost), 1e-3);
}

TEST(LandmarkGate, GivesEachFeatureItsReason) {
  // A camera 60 m above the ground moves 1 m a frame. Features from 100 on are bad in some way.
  std::map<TrackId, Vector3d> points;
  Random random(83);
  for (TrackId id = 0; id < 40; ++id)
    points[id] = Vector3d{random.uniform(-20, 30), random.uniform(-20, 20), 60.0};
  for (TrackId id = 100; id < 105; ++id) points[id] = {id - 100.0, 3.0, 60.0};
  Params::Gates params = Params().gates;
  params.max_new = 30;
  Window window;
  LandmarkGate gate;
  std::vector<TrackFeedback> feedback;
  for (int frame = 0; frame <= 24; ++frame) {
    Measurements measured{frame * kSecond / 30, {}, {}, {Exposure{}}};
    for (const auto& [id, point] : points) {
      if (id >= 10 && frame < 13) continue;
      Vector3d seen = point - Vector3d(frame, 0, 0);
      if (id == 100) seen = point + Vector3d(frame, 0, 0);
      if (id == 101) seen += randomVector(random, 3, 2.0);
      if (id == 102) seen = point;
      if (id == 104 && frame < 20) continue;
      Observation& observation =
          measured.observations.emplace_back(Observation{id, 0, seen.normalized()});
      observation.pixel_by_bearing =
          400.0 * rotationBetween(seen, Vector3d::UnitZ()).toRotationMatrix().topRows<2>();
      if (id == 0 || id == 103) observation.range = {{(id == 0 ? 1.0 : 2.0) / seen.norm(), 1e-3}};
    }
    const Pose pose{Quaterniond::Identity(), {1.0 * frame, 0.0, 0.0}};
    const std::vector<Observation> unconnected =
        window.addFrame({measured.time, {pose, Vector3d::Zero(), {}}, {Exposure{}}, nullptr},
                        measured.observations);
    gate.observe(window, {Quaterniond::Identity(), Vector3d::UnitX()}, unconnected);
    if (frame % 12 == 0) gate.admit(window, measured, unconnected, params);
    feedback.clear();
    gate.explain(unconnected, feedback);
    triangulate(window, {});
    if (frame % 12 != 0) window.dropNewestFrame();
    if (frame == 0) {
      EXPECT_EQ(window.landmarks.size(), 10) << "with nothing better, all serve as a fallback";
    }
  }
  const auto verdict = [&](TrackId id) {
    const TrackFeedback& entry = *std::ranges::find(feedback, id, &TrackFeedback::id);
    return entry.outlier ? kTrackFateNames[entry.reason] : kTrackHoldNames[entry.hold];
  };
  ASSERT_EQ(feedback.size(), 5);
  EXPECT_THAT((std::vector{verdict(100), verdict(101), verdict(102), verdict(103), verdict(104)}),
              ::testing::ElementsAre("negative_depth", "reprojection", "little_parallax",
                                     "range_mismatch", "few_views"));
  ASSERT_EQ(window.landmarks.size(), 40);
  for (const Landmark& landmark : window.landmarks) {
    const WorldPoint point = window.worldPoint(landmark);
    EXPECT_LT((point.scaled / point.inverse_depth - points[landmark.id]).norm(), 0.05);
  }
}

}  // namespace
}  // namespace boresight::test
