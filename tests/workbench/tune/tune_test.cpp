#include "workbench/tune/tune.h"

#include <atomic>
#include <set>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "workbench/project/flight_options.h"
#include "workbench/tune/proposals.h"
#include "workbench/tune/tune_presentation.h"

namespace boresight::test {
namespace {

using ::testing::ElementsAre;

TunePlan planOn(const std::vector<TuneLog>& logs, ReferenceKind reference = ReferenceKind::kAuto) {
  return {planParts(logs, std::nullopt, {}, reference), {}};
}

TuneLog simulatedLog(const std::string& name, double duration_s, bool held_out = false) {
  return {name, simulate(smallScenario(name, duration_s)), held_out};
}

/// Each is the cost in ms, the error searched on, and the error held out.
std::vector<TuneTrial> trialsOf(const std::vector<std::array<double, 3>>& figures) {
  std::vector<TuneTrial> trials;
  trials.reserve(figures.size());
  for (const auto& [ms, searched, held_out] : figures)
    trials.push_back(
        {{}, {PartResult{100, ms, searched, 10.0}, PartResult{100, ms, held_out, 10.0}}});
  return trials;
}

TEST(Tune, HoldsOutTheLastThirdOrAWholeLog) {
  const TunePlan split = planOn({simulatedLog("mono", 15.0)});
  ASSERT_EQ(split.parts.size(), 2);
  EXPECT_TRUE(split.parts[1].held_out);
  EXPECT_NEAR(split.parts[1].playback->frameSeconds(0), 10.0, 0.1);
  EXPECT_EQ(split.parts[0].playback->frameCount() + split.parts[1].playback->frameCount(), 300);

  const TunePlan given = planOn({simulatedLog("mono:2", 15.0, true), simulatedLog("mono", 15.0)});
  EXPECT_EQ(given.parts.at(0).location, "mono");
  EXPECT_EQ(given.parts.at(0).playback->frameCount(), 300);

  const TunePlan loops =
      planOn({simulatedLog("mono", 15.0), simulatedLog("mono:2", 15.0)}, ReferenceKind::kLoop);
  ASSERT_EQ(loops.parts.size(), 2);
  EXPECT_TRUE(loops.parts[1].held_out);
}

TEST(Tune, TheBestIsWithinTheBudgetAndWhatIsHeldOutHasNoSay) {
  TunePlan plan = planOn({simulatedLog("mono", 15.0)});
  std::vector<TuneTrial> trials = trialsOf({{2.0, 0.5, 0.5},
                                            {1.0, 0.4, 0.001},
                                            {3.0, 0.2, 0.3},
                                            {5.0, 0.1, 0.6},
                                            {4.0, 0.3, 0.1},
                                            {0.5, 0.01, 0.01}});
  trials[5].results[0].value().poses = 50;  // It left out the hard half.
  TuneResult result = rankTrials(plan, trials);
  EXPECT_THAT(result.front, ElementsAre(1, 2, 3));
  EXPECT_EQ(result.best, 3);
  EXPECT_THAT(judgeSearch(plan, result).message, HasSubstr("does not hold up"));

  plan.budget_ms = 4.5;
  result = rankTrials(plan, trials);
  EXPECT_EQ(result.best, 2);
  EXPECT_EQ(judgeSearch(plan, result).severity, Severity::kNote);

  plan.budget_ms = 0.9;
  EXPECT_THAT(judgeSearch(plan, rankTrials(plan, trials)).message,
              HasSubstr("the cheapest takes 1.00"));
}

TEST(Tune, TheStartGivesWayOnlyToARealGain) {
  const TunePlan plan = planOn({simulatedLog("mono", 15.0)});
  const auto against = [&](double ms, double error_m) {
    return rankTrials(plan, trialsOf({{2.0, 0.5, 0.5}, {ms, error_m, 0.4}}));
  };
  EXPECT_EQ(against(1.95, 0.505).best, 0);
  EXPECT_EQ(against(1.5, 0.505).best, 1);
  EXPECT_EQ(against(2.5, 0.4).best, 1);
  EXPECT_THAT(judgeSearch(plan, against(1.95, 0.5)).message, HasSubstr("change nothing"));
  TuneResult failing = against(2.0, 0.6);
  failing.held_out[0] = TrialFigures{};
  EXPECT_THAT(judgeSearch(plan, failing).message, HasSubstr("fails on what was held out"));
}

TEST(Tune, AFolderKeepsItsModelAndKnowsItsReference) {
  Scratch scratch;
  TunePlan plan = planOn({simulatedLog("mono", 1.0)});
  plan.start.baro_model = loadBaroModel(BORESIGHT_SOURCE_DIR "/tests/fixtures/baro-model-v1.yaml");
  const TuneFolder folder(scratch.path(), plan);
  scratch.write("params.yaml", formatParams(plan.start));
  const Params loaded = loadParamsWithModel(scratch.path());
  ASSERT_TRUE(loaded.baro_model);
  EXPECT_EQ(formatBaroModel(*loaded.baro_model), formatBaroModel(*plan.start.baro_model));

  plan.parts[0].reference.path.back().world_from_body.translation.x() += 0.01;
  EXPECT_THROW(TuneFolder(scratch.path(), plan), Error);
}

/// How far the best of 48 trials is from the least of a known error, in rounds of that many.
double missAfterSearch(std::uint64_t seed, std::size_t per_round) {
  TunePlan plan = planOn({simulatedLog("mono", 1.0)});
  plan.seed = seed;
  plan.axes = {parseAxis("imu.accel_noise_scale=0.5:50"), parseAxis("smoother.keyframes=4,6,9"),
               parseAxis("frontend.fast_threshold=8:60")};
  TuneResult known;
  std::set<std::string> tried;
  for (std::size_t made = 0; made < 48; made += per_round) {
    for (const Params& params : proposeTrials(plan, known, per_round)) {
      tried.insert(formatParams(params));
      const double noise = params.imu.accel_noise_scale;
      EXPECT_TRUE(noise >= 0.5 && noise <= 50.0);
      EXPECT_EQ(params.threshold.budget, plan.start.threshold.budget);
      const double error = 0.1 + std::abs(std::log(noise / 20.0)) +
                           std::abs(params.smoother.keyframes - 6) +
                           std::abs(std::log(params.frontend.fast_threshold / 40.0));
      known.trials.push_back({params, {PartResult{100, 1.0, error, 1.0}}});
    }
    known = rankTrials(plan, known.trials);
  }
  EXPECT_EQ(tried.size(), 48);
  return known.searched[known.best.value()].value().error_m - 0.1;
}

TEST(Tune, LearningFromEachRoundBeatsOneSweep) {
  double learnt = 0.0;
  double swept = 0.0;
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    learnt += missAfterSearch(seed, 6);
    swept += missAfterSearch(seed, 48);
  }
  EXPECT_LT(learnt, 0.6 * swept);
}

TEST(Tune, ASmallSpaceEndsWhenAllIsTried) {
  TunePlan plan = planOn({simulatedLog("mono", 1.0)});
  plan.axes = {parseAxis("frontend.imu_prediction"), parseAxis("threshold.budget=100,150")};
  EXPECT_EQ(proposeTrials(plan, {}, 48).size(), 4);
}

TEST(Tune, ACancelledSearchGoesOnWhereItStopped) {
  const Scratch scratch;
  std::atomic<int> decoded = 0;
  const auto counted = withFaults(smallScenario("blackout", 2.0),
                                  {.image = [&](Image&, std::size_t, double) { ++decoded; }});
  TunePlan plan = planOn({{"log", {counted, &counted->log()}}});
  plan.axes = {parseAxis("threshold.budget=30:100")};
  plan.trials = 12;
  const Progress cancel = [](const std::string& stage, double /*share*/) {
    if (stage.starts_with("Trials 7")) throw Error({}, "cancelled", "None");
  };
  EXPECT_NE(errorOf([&] {
              std::ignore = runSearch(plan, TuneFolder(scratch / "cut", plan), Executor(1), cancel);
            }),
            "");

  decoded = 0;
  const TuneResult resumed = runSearch(plan, TuneFolder(scratch / "cut", plan), Executor(1), {});
  EXPECT_EQ(decoded, 2 * 40);  // One round, and each image once for all its trials.
  const TuneResult whole = runSearch(plan, TuneFolder(scratch / "whole", plan), Executor(2), {});
  ASSERT_EQ(resumed.trials.size(), 12);
  for (std::size_t i = 0; i < 12; ++i) {
    EXPECT_TRUE(resumed.trials[i].params == whole.trials.at(i).params);
    EXPECT_EQ(resumed.searched[i].value().error_m, whole.searched[i].value().error_m);
  }
}

}  // namespace
}  // namespace boresight::test
