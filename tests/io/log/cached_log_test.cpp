#include "io/log/cached_log.h"

#include <atomic>

#include "core/base/executor.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

TEST(CachedLog, DecodesAnImageOnceAndKeepsOnlyTheLast) {
  std::atomic<int> decoded = 0;
  const Scenario scenario = smallScenario("stereo", 1.0);
  const auto counted = withFaults(scenario, {.image = [&](Image&, std::size_t, double time_s) {
                                    ++decoded;
                                    if (time_s > 0.9) throw Error({}, "damaged", "None");
                                  }});
  const auto log = cacheImages({counted, &counted->log()}, 2);
  const Image plain = simulate(scenario)->readImage(1, 3);
  Executor(2).forEach(8, [&](std::size_t) { EXPECT_TRUE(log->readImage(1, 3) == plain); });
  EXPECT_EQ(decoded, 1);

  EXPECT_FALSE(log->readImage(0, 3) == plain);
  for (const std::size_t number : {4, 3, 4}) std::ignore = log->readImage(1, number);
  EXPECT_EQ(decoded, 3);
  for (const std::size_t number : {5, 6, 3}) std::ignore = log->readImage(1, number);
  EXPECT_EQ(decoded, 6);

  for (int i = 0; i < 2; ++i)
    EXPECT_THAT(errorOf([&] { std::ignore = log->readImage(0, 19); }), HasSubstr("damaged"));
}

}  // namespace
}  // namespace boresight::test
