#include "workbench/metrics/metrics.h"

#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

std::vector<PosePair> movedBy(const Similarity& estimate_from_reference) {
  Random random(12);
  std::vector<PosePair> pairs;
  for (Nanoseconds i = 0; i < 40; ++i) {
    const Pose pose = randomPose(random);
    pairs.push_back({i, estimate_from_reference * pose, pose});
  }
  return pairs;
}

TEST(Metrics, EachAlignmentRemovesWhatItShouldAndNoMore) {
  const Pose turned{expRotation({0, 0, 2}), {1, 2, 3}};
  const Pose tilted{expRotation({0.4, 0, 2}), {1, 2, 3}};
  const auto removes = [](Alignment alignment, const Similarity& move) {
    const Metrics metrics = evaluate(movedBy(move), alignment);
    return metrics.ate_m.max + metrics.ate_deg.max < 1e-8;
  };
  EXPECT_TRUE(removes(Alignment::kNone, {}) && !removes(Alignment::kNone, {turned}));
  EXPECT_TRUE(removes(Alignment::kYaw, {turned}) && !removes(Alignment::kYaw, {tilted}));
  EXPECT_TRUE(removes(Alignment::kOrigin, {tilted}) && !removes(Alignment::kOrigin, {tilted, 2.0}));
  EXPECT_TRUE(removes(Alignment::kSe3, {tilted}) && !removes(Alignment::kSe3, {tilted, 2.0}));
  EXPECT_TRUE(removes(Alignment::kSim3, {tilted, 2.0}));
}

TEST(Metrics, AlignmentIsUmeyamas) {
  Random random(13);
  std::vector<PosePair> pairs = movedBy({randomPose(random), 0.7});
  Eigen::Matrix3Xd from(3, pairs.size());
  Eigen::Matrix3Xd to(3, pairs.size());
  for (Eigen::Index i = 0; i < from.cols(); ++i) {
    from.col(i) = pairs[i].estimate.translation += randomVector(random, 3, 0.3);
    to.col(i) = pairs[i].reference.translation;
  }
  const Similarity ours = align(pairs, Alignment::kSim3);
  EXPECT_TRUE(
      (ours.pose.matrix() * Eigen::Vector4d(ours.scale, ours.scale, ours.scale, 1).asDiagonal())
          .isApprox(Eigen::umeyama(from, to), 1e-9));
}

TEST(Metrics, OfALineFlownATenthTooFar) {
  std::vector<PosePair> pairs;
  for (int i = 0; i <= 10; ++i)
    pairs.push_back({i,
                     {Quaterniond::Identity(), {1.1 * i, 0, 0}},
                     {Quaterniond::Identity(), {1.0 * i, 0, 0}}});
  const Metrics metrics = evaluate(pairs, Alignment::kOrigin, 2.0);
  EXPECT_NEAR(metrics.ate_m.rmse, 0.1 * std::sqrt(35.0), 1e-12);
  EXPECT_NEAR(metrics.ate_m.median, 0.5, 1e-12);
  EXPECT_NEAR(metrics.rpe.value().translation_m.mean, 0.2, 1e-12);
  EXPECT_NEAR(metrics.rpe.value().ratio.rmse, 0.1, 1e-12);
  EXPECT_NEAR(metrics.estimate_length_m, 11.0, 1e-12);
  EXPECT_NEAR(metrics.scale, 1 / 1.1, 1e-9);
  EXPECT_NEAR(metrics.perLength(metrics.final_drift_m).value(), 0.1, 1e-12);
  EXPECT_FALSE(evaluate(pairs, Alignment::kOrigin, 50.0).rpe);
  EXPECT_THAT(errorOf([&] { std::ignore = evaluate(std::span(pairs).first(1), Alignment::kSe3); }),
              HasSubstr("fewer than two"));
}

TEST(Metrics, HausdorffEqualsTheSearchOfAllPairs) {
  const std::vector<PosePair> pairs = movedBy({{expRotation({0.3, 0, 0}), {1, 0, 0}}});
  MatrixXd distances(pairs.size(), pairs.size());
  for (Eigen::Index i = 0; i < distances.size(); ++i)
    distances(i) =
        (pairs[i % 40].estimate.translation - pairs[i / 40].reference.translation).norm();
  EXPECT_DOUBLE_EQ(evaluate(pairs, Alignment::kNone).hausdorff_m,
                   std::max(distances.rowwise().minCoeff().maxCoeff(),
                            distances.colwise().minCoeff().maxCoeff()));
}

}  // namespace
}  // namespace boresight::test
