#include "estimator/flat_field_scheduler.h"

#include <gtest/gtest.h>

namespace boresight::test {
namespace {

TEST(FlatFieldScheduler, FollowsThePapersPolicy) {
  Params::FlatField params = Params().flat_field;
  params.enabled = true;
  params.period_s = 0.0;
  FlatFieldScheduler scheduler;
  const auto at = [&](Nanoseconds seconds, std::optional<double> speed, double rate) {
    return scheduler.update(seconds * kSecond, speed, rate, params);
  };
  EXPECT_EQ(at(0, std::nullopt, 0.0), FlatFieldDecision::kNone);
  EXPECT_EQ(at(1, 0.0, 0.0), FlatFieldDecision::kBeforeTakeOff);
  EXPECT_EQ(at(2, 0.0, 0.0), FlatFieldDecision::kNone);
  scheduler.request();
  EXPECT_EQ(at(3, 4.9, 0.49), FlatFieldDecision::kCalm);
  scheduler.request();
  EXPECT_EQ(at(4, 5.1, 0.0), FlatFieldDecision::kDeferred);
  EXPECT_EQ(at(5, 1.0, 0.6), FlatFieldDecision::kDeferred);
  EXPECT_EQ(at(123, 30.0, 0.0), FlatFieldDecision::kDeferred);
  EXPECT_EQ(at(124, 30.0, 0.0), FlatFieldDecision::kOverdue);
  EXPECT_EQ(at(500, 0.0, 0.0), FlatFieldDecision::kNone);
  params.period_s = 300.0;
  EXPECT_EQ(at(501, 0.0, 0.0), FlatFieldDecision::kCalm);
  EXPECT_EQ(FlatFieldScheduler().update(0, 20.0, 0.0, params), FlatFieldDecision::kNone)
      << "started in flight";
}

}  // namespace
}  // namespace boresight::test
