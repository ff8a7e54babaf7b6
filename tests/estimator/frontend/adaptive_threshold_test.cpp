#include "estimator/frontend/adaptive_threshold.h"

#include <gtest/gtest.h>

#include "tests/support/flights.h"

namespace boresight::test {
namespace {

TEST(AdaptiveThreshold, ThePapersRuleIsItsFormulaWithAClamp) {
  const Params::Threshold params{ThresholdRule::kPaper, 0, 0.1, 2, 4.0};
  std::vector<CameraTrackCounts> cameras{{90, 20}, {25, {}}, {90, 70}};
  const double tau = std::exp(-0.1 * (20.0 / 2 - 1));
  EXPECT_DOUBLE_EQ(planDetection(cameras, 0, params).threshold_factor, 1.0);
  EXPECT_DOUBLE_EQ(planDetection(cameras, 1, params).threshold_factor, 1 / std::sqrt(tau));
  EXPECT_DOUBLE_EQ(planDetection(cameras, 2, params).threshold_factor, 1 / std::sqrt(tau));
  cameras[0].shared = 100;
  EXPECT_DOUBLE_EQ(planDetection(cameras, 2, params).threshold_factor, 4.0);
  cameras[0].shared = 1;
  EXPECT_DOUBLE_EQ(planDetection(cameras, 2, params).threshold_factor, 1.0);
}

TEST(AdaptiveThreshold, TheBalancedRulePassesOnWhatAStarvedCameraCannotUse) {
  const Params::Threshold params{ThresholdRule::kBalanced, 100, 0.1, 2, 4.0};
  const auto plan = [&](std::size_t own, std::optional<std::size_t> other) {
    return planDetection(std::vector<CameraTrackCounts>{{own, {}}, {other, {}}}, 0, params);
  };
  EXPECT_EQ(plan(45, 50).most_new, 5);
  EXPECT_EQ(plan(45, 10).most_new, 45);
  EXPECT_EQ(plan(0, std::nullopt).most_new, 50);
  EXPECT_EQ(plan(10, 100).most_new, 40);
  EXPECT_EQ(plan(10, 100).threshold_factor, 1.0);
  EXPECT_GT(plan(45, 50).threshold_factor, 1.5);
}

TEST(AdaptiveThreshold, EachRuleShowsInTheReports) {
  const auto playback = playbackOf(smallScenario("back-to-back", 2.5));
  const auto last = [&](ThresholdRule rule) {
    Params params;
    params.threshold.rule = rule;
    return fly(playback, params).reports.back().cameras;
  };
  const std::vector<CameraReport> off = last(ThresholdRule::kOff);
  const std::vector<CameraReport> paper = last(ThresholdRule::kPaper);
  const std::vector<CameraReport> balanced = last(ThresholdRule::kBalanced);
  EXPECT_EQ(paper[0].fast_threshold, off[0].fast_threshold);
  EXPECT_GT(paper[2].fast_threshold, 2.0F * off[2].fast_threshold);
  EXPECT_LT(paper[2].aliveCount(), off[2].aliveCount());
  for (const std::size_t root : {0, 2})
    EXPECT_NEAR(static_cast<double>(balanced[root].aliveCount()), 0.25 * Params().threshold.budget,
                8);
}

}  // namespace
}  // namespace boresight::test
