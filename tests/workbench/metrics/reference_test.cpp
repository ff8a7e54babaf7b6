#include "workbench/metrics/reference.h"

#include "core/base/random.h"
#include "io/log/local_path.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

/// A circle of 50 m radius, flown once in 100 s.
Trajectory circleFlight(Nanoseconds period, double scale = 1.0) {
  Trajectory path;
  for (Nanoseconds time = 0; time <= 100 * kSecond; time += period) {
    const Quaterniond turn = expRotation({0.0, 0.0, 0.02 * kPi * toSeconds(time)});
    path.push_back({time, {turn, turn * Vector3d(50.0 * scale, 0.0, 0.0)}});
  }
  return path;
}

TEST(Reference, FixesBecomeMetresEastNorthAndUp) {
  // On WGS 84 at 45 degrees, a degree is 111132 m of latitude and 78847 m of longitude.
  const std::vector<GnssSample> fixes{
      {0, false, 0.0, 0.0, 0.0},         {1, true, -45.0, 179.9995, 0.0},
      {2, true, -44.999, 179.9995, 0.0}, {3, true, -45.0, -179.9995, 0.0},
      {4, true, NAN, 0.0, 0.0},          {5, true, -45.0, 179.9995, 30.0}};
  const Trajectory path = localPath(fixes);
  const std::vector<Vector3d> expected{{0, 0, 0}, {0, 111.132, 0}, {78.847, 0, 0}, {0, 0, 30}};
  ASSERT_EQ(path.size(), expected.size());
  for (std::size_t i = 0; i < path.size(); ++i)
    EXPECT_LT((path[i].world_from_body.translation - expected[i]).norm(), 0.002) << i;
}

TEST(Reference, GpsScoresPositionsWhateverTheHeadingButNotATilt) {
  Random random(1);
  Reference gps{ReferenceKind::kGps, circleFlight(kSecond / 5)};
  for (auto& [time, pose] : gps.path)
    pose = {Quaterniond::Identity(),
            pose.translation + 0.3 * Vector3d(random.normal(), random.normal(), random.normal())};
  const auto error_when_turned = [&](const Vector3d& turn) {
    Trajectory estimate = circleFlight(33 * kMillisecond);
    for (auto& [time, pose] : estimate) pose = Pose{expRotation(turn), {7.0, 8.0, 9.0}} * pose;
    return scoreFlight(estimate, gps).value().error_m;
  };
  EXPECT_NEAR(error_when_turned({0.0, 0.0, 2.0}), 0.3 * std::sqrt(3.0), 0.03);
  EXPECT_NEAR(error_when_turned({0.1, 0.0, 0.0}), std::hypot(5.0 / std::sqrt(2.0), 0.52), 0.1);
}

TEST(Reference, ALoopIsScoredByItsGap) {
  Trajectory estimate = circleFlight(kSecond / 10);
  for (auto& [time, pose] : estimate) pose.translation.z() = 0.02 * toSeconds(time);
  const FlightScore score = scoreFlight(estimate, {ReferenceKind::kLoop}).value();
  EXPECT_NEAR(score.error_m, 2.0, 1e-9);
  EXPECT_NEAR(score.path_m, 100.0 * kPi, 0.01);
}

TEST(Reference, AScaleErrorIsTheDriftOverEachDistance) {
  const FlightScore score = scoreFlight(circleFlight(kSecond / 10, 1.02),
                                        {ReferenceKind::kTruth, circleFlight(kSecond / 10)})
                                .value();
  ASSERT_EQ(score.drift.size(), 5);
  EXPECT_EQ(score.drift.back().distance_m, 100.0);
  for (const DriftBox& box : score.drift) {
    const double chord_share = std::sin(box.distance_m / 100.0) * 100.0 / box.distance_m;
    EXPECT_NEAR(box.percent[2], 2.0 * chord_share, 0.02) << box.distance_m;
  }
}

TEST(Reference, WithoutSharedTimeThereIsNoScore) {
  const Trajectory estimate = circleFlight(kSecond / 10);
  Trajectory later = estimate;
  for (StampedPose& pose : later) pose.time += 500 * kSecond;
  for (const ReferenceKind kind :
       {ReferenceKind::kTruth, ReferenceKind::kGps, ReferenceKind::kNone}) {
    EXPECT_FALSE(scoreFlight(estimate, {kind, later}));
    EXPECT_FALSE(scoreFlight(estimate, {kind}));
  }
  EXPECT_FALSE(scoreFlight({}, {ReferenceKind::kLoop}));
}

}  // namespace
}  // namespace boresight::test
