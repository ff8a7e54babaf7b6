#include "core/geometry/trajectory.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

std::vector<Vector3d> awkwardTurns() {
  std::vector<Vector3d> turns{Vector3d::Zero(), {1e-12, 0, 0}, {0, 1e-5, 1e-5}, {0, 0, kPi - 1e-7}};
  Random random(1);
  for (int i = 0; i < 50; ++i)
    turns.emplace_back(randomVector(random, 3).normalized() * random.uniform(0, 3.1));
  return turns;
}

TEST(Rotation, ExpIsAngleAxisAndLogUndoesIt) {
  for (const Vector3d& turn : awkwardTurns()) {
    const Quaterniond rotation = expRotation(turn);
    EXPECT_LT(
        rotation.angularDistance(Quaterniond(Eigen::AngleAxisd(turn.norm(), turn.normalized()))),
        1e-12);
    EXPECT_LT((logRotation(rotation) - turn).norm(), 1e-12);
    EXPECT_LT((logRotation(Quaterniond(-rotation.coeffs())) - turn).norm(), 1e-12);
  }
}

TEST(Rotation, RightJacobian) {
  for (const Vector3d& turn : awkwardTurns()) {
    EXPECT_TRUE(isJacobian(rightJacobian(turn), [&](const VectorXd& d) {
      return VectorXd(logRotation(expRotation(turn).conjugate() * expRotation(turn + d)));
    }));
  }
}

TEST(Rotation, BetweenOppositeAndEqualDirections) {
  const Vector3d from(0.3, -2.0, 1.0);
  for (const Vector3d& to : {from, Vector3d(-from), Vector3d(1, 1, 0)}) {
    EXPECT_LT((rotationBetween(from, to) * from.normalized() - to.normalized()).norm(), 1e-12);
  }
}

TEST(Rotation, AnglesDescribeItAlsoAtAQuarterTurn) {
  std::vector<Vector3d> all = awkwardTurns();
  all.insert(all.end(), {{0.3, 0.5 * kPi, 1.0}, {-2.0, -0.5 * kPi, 0.2}});
  for (const Vector3d& angles : all) {
    const Quaterniond rotation = rotationFromAngles(angles);
    EXPECT_LT(rotationFromAngles(anglesOf(rotation)).angularDistance(rotation), 1e-8);
  }
  EXPECT_TRUE((rotationFromAngles({0.5 * kPi, 0, 0.5 * kPi}) * Vector3d::UnitZ())
                  .isApprox(Vector3d::UnitX()));
}

TEST(Pose, ComposesAndInvertsLikeItsMatrix) {
  Random random(2);
  for (int i = 0; i < 50; ++i) {
    const Pose a = randomPose(random);
    const Pose b = randomPose(random);
    EXPECT_TRUE((a * b.inverse()).matrix().isApprox(a.matrix() * b.matrix().inverse(), 1e-12));
    EXPECT_LT(distance(poseFromMatrix(a.matrix().topRows<3>()).value(), a), 1e-12);
  }
}

TEST(Pose, MirroredOrScaledMatrixIsRefused) {
  for (const Vector3d& diagonal :
       {Vector3d(1, 1, -1), Vector3d(1.1, 1.1, 1.1), Vector3d(1, 1, NAN)}) {
    Eigen::Matrix<double, 3, 4> matrix = Eigen::Matrix<double, 3, 4>::Zero();
    matrix.diagonal() = diagonal;
    EXPECT_FALSE(poseFromMatrix(matrix));
  }
}

TEST(Trajectory, InterpolatesButNotAcrossGaps) {
  const Trajectory path{
      {0, {}}, {100 * kMillisecond, {expRotation({0, 0, 1}), {4, 0, 0}}}, {5 * kSecond, {}}};
  EXPECT_LT(
      distance(poseAt(path, 25 * kMillisecond).value(), {expRotation({0, 0, 0.25}), {1, 0, 0}}),
      1e-12);
  EXPECT_TRUE(poseAt(path, 5 * kSecond));
  for (const Nanoseconds unknown : {-kSecond, kSecond, 6 * kSecond})
    EXPECT_FALSE(poseAt(path, unknown));
}

}  // namespace
}  // namespace boresight::test
