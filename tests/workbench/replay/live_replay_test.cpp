#include "workbench/replay/live_replay.h"

#include <gtest/gtest.h>

#include "tests/support/flights.h"

namespace boresight::test {
namespace {

void await(const std::function<bool()>& done) {
  while (!done()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

TEST(LiveReplay, AnEditShowsAtThePlayheadFirstAndEndsAsAPlainRun) {
  const auto playback = playbackOf(smallScenario("mono", 8.0));
  LiveReplay replay(playback, {}, EstimatorMode::kOdometry, 1);
  await([&] { return replay.finished(); });
  EXPECT_EQ(exactly(replay.analysis()->estimate), exactly(fly(playback).summary.trajectory));

  Params params;
  params.frontend.fast_threshold = 33;
  replay.setPlayhead(150);
  replay.setParams(params);
  EXPECT_FALSE(replay.finished());
  await([&] { return replay.frame(150).current; });
  EXPECT_FALSE(replay.frame(90).current);

  await([&] { return replay.finished(); });
  EXPECT_EQ(exactly(replay.analysis()->estimate),
            exactly(fly(playback, params).summary.trajectory));
}

}  // namespace
}  // namespace boresight::test
