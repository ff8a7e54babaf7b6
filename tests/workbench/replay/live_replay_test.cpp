#include "workbench/replay/live_replay.h"

#include <atomic>

#include <gtest/gtest.h>

#include "tests/support/flights.h"
#include "workbench/report/flight_summary.h"

namespace boresight::test {
namespace {

/// It only waits: nothing that is checked depends on how long that takes.
void awaitEnd(const LiveReplay& replay) {
  while (!replay.finished() && replay.failure().empty())
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  ASSERT_EQ(replay.failure(), "");
}

TEST(LiveReplay, AnEditShowsAtThePlayheadFirstAndEndsAsAPlainRun) {
  struct Seen {
    bool playhead_current;
    bool earlier_current;
    bool finished;
  };
  // The replay's own thread looks at its state, as the new run from the start reads its first
  // image.
  std::atomic<const LiveReplay*> watched = nullptr;
  std::optional<Seen> at_restart;
  const auto watch = [&](Image&, std::size_t, double time_s) {
    if (const LiveReplay* replay = time_s < 1.0 ? watched.exchange(nullptr) : nullptr)
      at_restart = {replay->frame(150).current, replay->frame(90).current, replay->finished()};
  };
  const auto playback = withFaults(smallScenario("mono", 8.0), {.image = watch});
  LiveReplay replay(playback, {}, EstimatorMode::kOdometry, 1);
  awaitEnd(replay);
  EXPECT_EQ(exactly(replay.analysis()->estimate), exactly(fly(playback).analysis.estimate));

  Params params;
  params.frontend.fast_threshold = 33;
  replay.setPlayhead(150);
  watched = &replay;
  replay.setParams(params);
  awaitEnd(replay);
  EXPECT_TRUE(at_restart.value().playhead_current);
  EXPECT_FALSE(at_restart.value().earlier_current);
  EXPECT_FALSE(at_restart.value().finished);

  // All of summary.json is that of a plain run, but for the times.
  const auto figures = [&](const Analysis& analysis) {
    Json json = flightJson(*playback, analysis, nullptr, std::nullopt, false);
    json.erase("ms_per_frame");
    json.erase("stage_ms_per_frame");
    return json.dump(1);
  };
  Analysis plain = fly(playback, params).analysis;
  plain.scoreAgainst(replay.analysis()->reference);
  EXPECT_EQ(exactly(replay.analysis()->estimate), exactly(plain.estimate));
  EXPECT_EQ(figures(*replay.analysis()), figures(plain));
}

}  // namespace
}  // namespace boresight::test
