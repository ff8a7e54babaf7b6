#include <ceres/gradient_checker.h>
#include <ceres/manifold.h>
#include <ceres/product_manifold.h>

#include "tests/estimator/smoother/synthetic_window.h"
#include "tests/support/boards.h"
#include "tests/support/files.h"
#include "workbench/map/map_costs.h"
#include "workbench/map/map_solver.h"
#include "workbench/map/place_gate.h"

namespace boresight::test {
namespace {

constexpr int kLapNodes = 60;

Pose onCircle(int node) {
  const Pose turn{expRotation({0.0, 0.0, 2.0 * kPi * node / kLapNodes})};
  return turn * Pose{Quaterniond::Identity(), {10.0, 0.0, 0.0}};
}

/// Laps of a circle by odometry whose heading creeps.
KeyframeMap circleMap(int nodes, double creep_rad) {
  KeyframeMap map;
  Pose live = onCircle(0);
  for (int i = 0; i < nodes; ++i) {
    map.nodes.push_back({i * kSecond,
                         live,
                         {live, Vector3d::Zero(), {}},
                         true,
                         nullptr,
                         0.0,
                         std::nullopt,
                         5.0,
                         {}});
    if (i > 0) map.edges.push_back(odometryEdge(map, Params().loop));
    live = live * onCircle(0).inverse() * onCircle(1) * Pose{expRotation({0.0, 0.0, creep_rad})};
  }
  return map;
}

TEST(MapCosts, TheInertialOnesJacobianIsRight) {
  const Window window = syntheticWindow(2, 0);
  Random random(10);
  const auto blocks = [&](std::size_t frame) {
    return NodeBlocks(retract(window.frames[frame].state, randomVector(random, kStateSize, 0.01)));
  };
  const NodeBlocks earlier = blocks(0);
  const NodeBlocks later = blocks(1);
  const ceres::ProductManifold<ceres::EigenQuaternionManifold, ceres::EuclideanManifold<3>>
      manifold;
  const std::vector<const ceres::Manifold*> manifolds{&manifold, nullptr, &manifold, nullptr};
  const std::unique_ptr<ceres::CostFunction> cost = inertialCost(window.frames[1].inertial);
  ceres::NumericDiffOptions options;
  options.ridders_relative_initial_step_size = 1e-4;
  ceres::GradientChecker::ProbeResults results;
  const std::array values{earlier.pose.data(), earlier.motion.data(), later.pose.data(),
                          later.motion.data()};
  ceres::GradientChecker(cost.get(), &manifolds, options).Probe(values.data(), 1e-5, &results);
  for (std::size_t i = 0; i < values.size(); ++i)
    EXPECT_TRUE(results.local_jacobians[i].isApprox(results.local_numeric_jacobians[i], 1e-6)) << i;
}

TEST(PoseGraph, OneLoopTakesOutACreepingHeadingAndTheBoundFallsAgain) {
  KeyframeMap map = circleMap(kLapNodes + 1, 0.01 * kDegree);
  const auto worst_error = [&] {
    double worst = 0.0;
    for (int i = 0; i <= kLapNodes; ++i)
      worst = std::max(worst, distance(map.nodes[i].state.world_from_body, onCircle(i)));
    return worst;
  };
  const double before = worst_error();
  const DriftBound open = driftBounds(map).front();
  EXPECT_GT(open.shift_m, before);
  EXPECT_GT(open.shift_m, 1.9 * driftBounds(map)[kLapNodes / 2 + 2].shift_m);
  map.edges.push_back({0, kLapNodes, {}, {0.002, 1e-4}, true});
  solvePoseGraph(map);
  EXPECT_LT(worst_error(), 0.3 * before);
  EXPECT_LT(distance(map.nodes[0].state.world_from_body, onCircle(0)), 1e-6);
  EXPECT_LT(driftBounds(map).front().shift_m, 0.01);
}

TEST(PlaceGate, WantsAReversalAndARadiusThatGrowsWithDrift) {
  const std::vector<bool> turned = turnedBackSince(circleMap(20, 0.0), 0.3);
  // It went furthest along y at the sixteenth node.
  EXPECT_TRUE(turned[0] && turned[11]);
  EXPECT_FALSE(turned[14] || turned[18]);
  const ViewCone here{{}, 2.0, 0.8};
  const ViewCone far{{Quaterniond::Identity(), {3.0, 0.0, 0.0}}, 2.0, 0.8};
  const ViewCone away{{expRotation({0.0, 2.0, 0.0})}, 2.0, 0.8};
  EXPECT_FALSE(mayOverlap(here, far, 2.0, {0.5, 0.0}));
  EXPECT_TRUE(mayOverlap(here, far, 2.0, {1.5, 0.0}));
  EXPECT_FALSE(mayOverlap(here, away, 2.0, {0.0, 0.1}));
  EXPECT_TRUE(mayOverlap(here, away, 2.0, {0.0, kPi}));
  const ViewCone fisheye{{}, 2.0, 1.7};
  EXPECT_TRUE(mayOverlap(fisheye, away, 2.0, {}));
  const ViewCone aloft{{}, 70.0, 0.8};
  EXPECT_FALSE(mayOverlap(here, aloft, 2.0, {100.0, kPi}));
}

TEST(PlaceGate, MeasuresAViewToItsFurthestCorner) {
  // The corner at the origin is 400 and 300 px off the axis, so 500 px or one focal length.
  EXPECT_NEAR(halfAngleRad(cameraWith("cam0", 640, 480, LensModel::kRadtan,
                                      {500.0, 500.0, 400.0, 300.0, 0.0, 0.0, 0.0, 0.0})),
              kPi / 4.0, 1e-9);
}

TEST(Vocabulary, KnowsAPlaceAgainAndGrowsOnlyByWhatIsNew) {
  Random random(11);
  const auto flipped = [&](std::vector<Descriptor> descriptors, int bits) {
    for (Descriptor& descriptor : descriptors) {
      for (int i = 0; i < bits; ++i) descriptor.flip(random.bits() % descriptor.size());
    }
    return descriptors;
  };
  Vocabulary vocabulary;
  std::vector<std::vector<Descriptor>> places(40);
  std::vector<Vocabulary::Bag> bags;
  for (std::vector<Descriptor>& place : places) {
    place = flipped(std::vector<Descriptor>(80), 600);
    bags.push_back(vocabulary.learn(place));
  }
  EXPECT_EQ(vocabulary.size(), 3200);
  const Vocabulary::Bag query = vocabulary.recognise(flipped(places[17], 35));
  for (std::size_t i = 0; i < bags.size(); ++i)
    EXPECT_EQ(vocabulary.score(query, bags[i]) > 0.1, i == 17) << i;
  EXPECT_EQ(vocabulary.learn(flipped(places[3], 8)), bags[3]);
  EXPECT_EQ(vocabulary.size(), 3200);
}

}  // namespace
}  // namespace boresight::test
