#include "workbench/batch/batch_costs.h"

#include "calib/inertial/motion_cost.h"
#include "core/inertial/preintegration.h"
#include "io/exchange/rig_templates.h"
#include "tests/support/numeric.h"
#include "workbench/batch/batch_passes.h"
#include "workbench/batch/lens_fold.h"

namespace boresight::test {
namespace {

/// Three keyframes that follow a random IMU exactly, and one landmark that all of them see.
Batch randomBatch(Random& random, LensModel model) {
  Camera camera = rigFromTemplate("stereo").cameras.front();
  camera.lens = refittedLens(camera, model);
  camera.readout_s = 0.02;
  Batch batch;
  batch.cameras.emplace_back(camera).radial_px = randomVector(random, 3);
  batch.priors = {widePrior(camera)};
  batch.noise = {1e-3, 1e-2, 1e-4, 1e-3};
  auto imu = std::make_shared<ImuBuffer>();
  const Vector3d rate = randomVector(random, 3, 0.3);
  for (Nanoseconds time = -kSecond; time < kSecond; time += 5 * kMillisecond)
    imu->add({time, rate * std::cos(3.0 * toSeconds(time)),
              Vector3d(std::sin(5.0 * toSeconds(time)), 0.5, 9.0)});
  batch.flights = {{"flight", imu}};
  batch.frames = {{0,
                   0,
                   {randomPose(random),
                    randomVector(random, 3),
                    {randomVector(random, 3, 0.01), randomVector(random, 3, 0.1)}}}};
  BatchLandmark& landmark = batch.landmarks.emplace_back();
  for (std::size_t i = 0; i < 3; ++i) {
    const auto time = static_cast<Nanoseconds>(i) * kSecond / 10;
    if (i > 0)
      batch.frames.push_back(
          {0, time, batch.stateFrom(batch.frames.back(), time), Vector3d::Zero(), true});
    batch.views.push_back({i, 0, time + 4 * kMillisecond, {2.0, 1e-3}});
    landmark.observations.push_back({i, Vector2d(random.uniform(0, 600), random.uniform(0, 400))});
  }
  batch.placeViews();
  landmark.anchor = batch.worldFromCamera(batch.views.front());
  landmark.point = {random.uniform(-0.3, 0.3), random.uniform(-0.3, 0.3), random.uniform(0.0, 0.4)};
  return batch;
}

VectorXd residualsAt(const ceres::CostFunction& cost, const std::vector<VectorXd>& blocks,
                     double** jacobians = nullptr) {
  std::vector<const double*> pointers;
  pointers.reserve(blocks.size());
  for (const VectorXd& block : blocks) pointers.push_back(block.data());
  VectorXd residuals(cost.num_residuals());
  EXPECT_TRUE(cost.Evaluate(pointers.data(), residuals.data(), jacobians));
  return residuals;
}

std::vector<VectorXd> randomSteps(const ceres::CostFunction& cost, Random& random,
                                  double deviation) {
  std::vector<VectorXd> blocks;
  for (const int size : cost.parameter_block_sizes())
    blocks.push_back(randomVector(random, size, deviation));
  return blocks;
}

TEST(BatchCosts, AFeaturesJacobiansMatchItsDifferences) {
  using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  Random random(1);
  for (const LensModel model :
       {LensModel::kRadtan, LensModel::kKb4, LensModel::kEucm, LensModel::kDs}) {
    const Batch batch = randomBatch(random, model);
    for (const BatchObservation& seen : batch.landmarks[0].observations) {
      const FeatureCost cost(batch, batch.landmarks[0], seen);
      ASSERT_TRUE(cost.errorPx());
      const std::vector<VectorXd> blocks = randomSteps(cost, random, 0.003);
      std::vector<RowMajor> jacobians;
      std::vector<double*> pointers;
      jacobians.reserve(blocks.size());
      pointers.reserve(blocks.size());
      for (const VectorXd& block : blocks)
        pointers.push_back(jacobians.emplace_back(2, block.size()).data());
      residualsAt(cost, blocks, pointers.data());
      for (std::size_t i = 0; i < blocks.size(); ++i) {
        EXPECT_TRUE(isJacobian(jacobians[i],
                               [&](const VectorXd& step) {
                                 std::vector<VectorXd> stepped = blocks;
                                 stepped[i] += step;
                                 return residualsAt(cost, stepped);
                               }))
            << kLensModelNames[model] << ", view " << seen.view << ", block " << i;
      }
    }
  }
}

TEST(BatchCosts, TheImusTermVanishesOnItsOwnPathAndFollowsItsMatrices) {
  Random random(2);
  Batch batch = randomBatch(random, LensModel::kKb4);
  const std::unique_ptr<ceres::CostFunction> cost = inertialCost(batch, 1);
  std::vector<VectorXd> blocks = randomSteps(*cost, random, 0.0);
  EXPECT_LT(residualsAt(*cost, blocks).norm(), 1e-6);

  // A step of the matrices must do what integrating the corrected samples anew does.
  blocks.back() = randomVector(random, 15, 0.005);
  const auto [gyro, accel] = matricesOf(blocks.back());
  batch.gyro_matrix += gyro;
  batch.accel_matrix += accel;
  const VectorXd stepped = residualsAt(*cost, blocks);
  ImuBias& bias = batch.frames[0].state.bias;
  bias = {batch.gyro_matrix * bias.gyro, batch.accel_matrix * bias.accel};
  const VectorXd anew = residualsAt(*inertialCost(batch, 1), randomSteps(*cost, random, 0.0));
  EXPECT_GT(anew.norm(), 0.5);
  EXPECT_LT((stepped - anew).norm(), 0.02 * anew.norm());
}

TEST(BatchCosts, ARangeIsTheDistanceFromTheCameraThatSawIt) {
  Random random(5);
  Batch batch = randomBatch(random, LensModel::kKb4);
  BatchLandmark& landmark = batch.landmarks[0];
  BatchObservation& seen = landmark.observations[2];
  const Vector3d step = randomVector(random, 3, 0.02);
  const Vector3d point = landmark.point + step;
  const Vector3d in_world =
      landmark.anchor * Vector3d(Vector3d(point[0], point[1], 1.0) / point[2]);
  const double distance_m = (in_world - batch.worldFromCamera(batch.views[2]).translation).norm();
  seen.range = {1.0 / distance_m - 0.03, 0.01};
  EXPECT_NEAR(residualsAt(*rangeCost(batch, landmark, seen), {step})[0], 3.0, 1e-9);
}

TEST(BatchCosts, HeightAndHeadingCountFromTheirOffsetsAndAcrossHalfATurn) {
  Random random(6);
  Batch batch = randomBatch(random, LensModel::kKb4);
  batch.aid_offsets = {{0.0, 0.0}, {100.0, 3.1}};
  BatchFrame& frame = batch.frames[1];
  const Pose& pose = frame.state.world_from_body;
  frame.aids = {{Aids::Height{pose.translation.z() - 101.0, 0.5},
                 Aids::Heading{expRotation({0.0, 0.0, -3.2}) * pose.rotation, 0.02},
                 {}},
                1};
  const std::unique_ptr<ceres::CostFunction> cost = aidCost(batch, frame);
  EXPECT_LT((residualsAt(*cost, {Vector6d::Zero(), Vector2d::Zero()}) - Vector2d(2.0, 5.0)).norm(),
            1e-9);
  EXPECT_LT(residualsAt(*cost, {Vector6d::Zero(), Vector2d(1.0, 0.1)}).norm(), 1e-9);
  EXPECT_LT(
      residualsAt(*cost, {Vector6d{{0.0, 0.0, -0.1, 0.0, 0.0, -1.0}}, Vector2d::Zero()}).norm(),
      1e-9);
}

TEST(Batch, TheImuLeadsBackToWhereItCameFrom) {
  Random random(3);
  const Batch batch = randomBatch(random, LensModel::kKb4);
  const NavState back = batch.stateFrom(batch.frames[2], 0);
  EXPECT_LT(distance(back.world_from_body, batch.frames[0].state.world_from_body), 1e-6);
  EXPECT_LT((back.velocity - batch.frames[0].state.velocity).norm(), 1e-6);
}

TEST(Batch, FoldingTheRadialShapesLeavesTheProjectionAsItWas) {
  Random random(4);
  Batch batch = randomBatch(random, LensModel::kKb4);
  batch.landmarks.resize(500, batch.landmarks.front());
  for (BatchLandmark& landmark : batch.landmarks) {
    for (BatchObservation& seen : landmark.observations)
      seen.pixel = {random.uniform(0, 640), random.uniform(0, 480)};
    landmark.point.head<2>() = randomVector(random, 2, 0.2);
  }
  Batch folded = batch;
  const double left_px = foldRadialShapes(folded, 0).left_px;
  EXPECT_LT(left_px, 0.2 * batch.cameras[0].radial_px.norm());
  EXPECT_TRUE(folded.cameras[0].radial_px.isZero());
  for (std::size_t i = 0; i < 20; ++i) {
    const auto error = [i](const Batch& of) {
      return FeatureCost(of, of.landmarks[i], of.landmarks[i].observations[0]).errorPx().value();
    };
    EXPECT_LT((error(folded) - error(batch)).norm(), 2.0 * left_px);
  }
}

}  // namespace
}  // namespace boresight::test
