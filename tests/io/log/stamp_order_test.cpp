#include "io/log/stamp_order.h"

#include "core/base/random.h"
#include "io/text/time_unit.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

using Places = std::vector<std::size_t>;

Places keptOf(const std::vector<double>& seconds, Findings& notices) {
  MessageTimes times;
  std::ranges::transform(seconds, std::back_inserter(times.stamps), fromSeconds);
  return orderByStamp(times, {"log"}, notices);
}

TEST(StampOrder, LateArrivalsAreSortedInAndFaultsAreCounted) {
  Findings notices;
  EXPECT_EQ(keptOf({1.0, 1.2, 1.1, 1.3}, notices), (Places{0, 2, 1, 3}));
  EXPECT_TRUE(notices.empty());
  EXPECT_EQ(keptOf({1, 2, 2, 3}, notices), (Places{0, 1, 3}));
  EXPECT_THAT(notices.at(0).text(), HasSubstr("1 of 4 messages"));
  EXPECT_EQ(keptOf({1, 2, 900, 3, 4}, notices), (Places{0, 1, 3, 4}));
  EXPECT_EQ(keptOf({0, 1e9, 1e9 + 1, 1e9 + 2, 2e9}, notices), (Places{1, 2, 3}));
  // After a clock is set back, the time that it covers again is not mixed into the first.
  EXPECT_EQ(keptOf({1, 2, 3, 4, 2.1, 3.1, 4.1, 5.1}, notices), (Places{0, 1, 2, 3, 6, 7}));
}

TEST(StampOrder, ASmallStepBackIsToldFromLateArrivals) {
  std::vector<double> stepped;
  std::vector<double> delayed;
  for (int i = 0; i < 400; ++i) {
    stepped.push_back(0.005 * i - (i < 200 ? 0.0 : 0.3025));
    delayed.push_back(0.005 * i);
  }
  std::rotate(delayed.begin() + 100, delayed.begin() + 130, delayed.begin() + 160);
  Findings notices;
  EXPECT_EQ(keptOf(delayed, notices).size(), 400);
  const Places kept = keptOf(stepped, notices);
  EXPECT_TRUE(std::ranges::is_sorted(kept));
  EXPECT_THAT(notices.at(0).text(), HasSubstr("60 of 400"));
}

TEST(StampOrder, UnsetStampsBecomeArrivals) {
  MessageTimes times{{0, 0, 0}, {5, 6, 7}};
  Findings notices;
  EXPECT_EQ(orderByStamp(times, {"log"}, notices).size(), 3);
  EXPECT_EQ(times.stamps, times.arrivals);
  EXPECT_EQ(notices.at(0).kind, "arrival_times");
}

TEST(StampOrder, WhatIsKeptAlwaysRises) {
  Random random(8);
  for (int trial = 0; trial < 200; ++trial) {
    MessageTimes times;
    for (std::uint64_t i = 1 + random.bits() % 40; i > 0; --i) {
      times.stamps.push_back(static_cast<Nanoseconds>(random.bits() % 30) * kSecond / 5);
      times.arrivals.push_back(static_cast<Nanoseconds>(random.bits() % 100));
    }
    Findings notices;
    const Places kept = orderByStamp(times, {"log"}, notices);
    ASSERT_FALSE(kept.empty());
    for (std::size_t i = 1; i < kept.size(); ++i)
      ASSERT_LT(times.stamps[kept[i - 1]], times.stamps[kept[i]]);
  }
}

TEST(TimeUnit, StampsThatCountUpByOneMayBeFrameNumbers) {
  const auto notice = [](int step) {
    std::vector<std::string> stamps(20);
    for (int i = 0; i < 20; ++i) stamps.at(i) = std::to_string(step * i);
    Findings notices;
    std::ignore = findTimeUnit(stamps, std::nullopt, 1, {}, notices);
    return notices.at(0).message;
  };
  EXPECT_THAT(notice(1), HasSubstr("frame numbers"));
  EXPECT_THAT(notice(50), ::testing::Not(HasSubstr("frame numbers")));
}

}  // namespace
}  // namespace boresight::test
