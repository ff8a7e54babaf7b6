#include "workbench/analysis/refinement.h"

#include "core/rig/rig_file.h"
#include "io/output/atomic_file.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "workbench/analysis/flight_plots.h"
#include "workbench/analysis/refinement_plots.h"
#include "workbench/report/flight_report.h"

namespace boresight::test {
namespace {

/// Its clock is 40 ms off and it has turned by 2 degrees. Nothing else was observed.
RefinedCamera lateAndTurned(const Camera& camera) {
  RefinedCamera refined = unrefined(camera);
  refined.deviation.items.fill(0.01);
  refined.time_offset_s += 0.04;
  refined.deviation[CameraValue::kTimeOffset] = 2e-4;
  refined.body_from_camera.rotation *= expRotation({0.0, 2.0 * kDegree, 0.0});
  refined.deviation[CameraValue::kRotation] = 0.05 * kDegree;
  refined.observed[CameraValue::kTimeOffset] = refined.observed[CameraValue::kRotation] = true;
  refined.moved[CameraValue::kRotation] = true;
  return refined;
}

TEST(Refinement, GoesToThePlayedCameraOfTheWholeRig) {
  const Scenario scenario = smallScenario("blackout", 0.5);
  Rig rig = scenario.rig;
  rig.cameras[1].masks = {{{{0.0, 0.0}, {40.0, 0.0}, {0.0, 40.0}}}};
  const Playback playback(simulate(scenario), rig, {{"cam1"}, {}, {}});
  RefinedCamera refined = lateAndTurned(rig.cameras[1]);
  refined.deviation[CameraValue::kRotation] = NAN;
  const Rig result = readRig(YamlValue::parse(formatRig(refinedRig(playback, rig, {refined})), {}));
  ASSERT_EQ(result.cameras.size(), 2);
  EXPECT_EQ(result.cameras[0].time_offset, rig.cameras[0].time_offset);
  const Camera& camera = result.cameras[1];
  EXPECT_EQ(camera.time_offset, rig.cameras[1].time_offset + 40 * kMillisecond);
  EXPECT_EQ(camera.provenance[CameraValue::kTimeOffset], (Provenance{ValueSource::kFlight, 2e-4}));
  EXPECT_EQ(camera.provenance[CameraValue::kReadout], Provenance{});
  EXPECT_EQ(camera.masks, rig.cameras[1].masks);
}

TEST(Refinement, ChangesOnlyWhatTheFlightKnowsBetter) {
  const Scenario scenario = smallScenario("blackout", 0.5);
  const std::vector<Camera>& before = scenario.rig.cameras;
  RefinedCamera good = unrefined(before[0]);
  good.deviation.items.fill(0.001);
  good.observed.items.fill(true);
  good.readout_s = 0.002;
  good.body_from_camera.translation.x() += 0.002;
  good.body_from_camera.rotation *= expRotation({0.001, 0.0, 0.0});
  RefinedCamera knocked = lateAndTurned(before[1]);
  knocked.focal_px *= 1.1;
  const Rig rig = refinedRig(*playbackOf(scenario), scenario.rig, {good, knocked});
  EXPECT_EQ(rig.cameras[0].readout_s, 0.0);
  EXPECT_EQ(rig.cameras[0].body_from_camera.translation, before[0].body_from_camera.translation);
  EXPECT_EQ(rig.cameras[1].lens.value().parameters(), before[1].lens.value().parameters());
  EXPECT_EQ(rig.cameras[1].provenance[CameraValue::kFocalLength], Provenance{});
  // The pair's rotation against each other stays the one that was solved.
  EXPECT_EQ(changeOf(CameraValue::kRotation, rig.cameras[0], good), 0.0);
  EXPECT_EQ(changeOf(CameraValue::kRotation, rig.cameras[1], knocked), 0.0);
}

TEST(Refinement, AValueThatWasNotObservedShowsNoFigures) {
  const Camera camera = smallScenario("mono", 1.0).rig.cameras[0];
  const Table table = refinementTable(camera, lateAndTurned(camera));
  using ::testing::ElementsAre;
  EXPECT_THAT(table.rows[0], ElementsAre("Time offset (ms)", "40.00", "40.00", "0.20", "observed"));
  EXPECT_THAT(table.rows[1], ElementsAre("Readout (ms)", "", "", "10", "not observed"));
  EXPECT_THAT(table.rows[2], ElementsAre("Rotation (deg)", "", "2.000", "0.050", "moved"));
  EXPECT_EQ(describeRefinement(camera, lateAndTurned(camera)),
            "time offset 40.00 +- 0.20 ms, rotation changed by 2.000 +- 0.050 deg; not observed: "
            "readout, position, focal length, principal point");
}

TEST(Refinement, IsPlottedAndPosesAreScoredAtTheirOwnTime) {
  const Scenario scenario = smallScenario("mono", 3.0);
  const auto playback = playbackOf(scenario);
  const auto truth_at = [&](Nanoseconds time) { return scenario.path(scenarioSeconds(time)); };
  Reference reference{ReferenceKind::kTruth};
  for (Nanoseconds time = 0; time < 4 * kSecond; time += 5 * kMillisecond)
    reference.path.push_back({kSimulatedEpoch + time, truth_at(kSimulatedEpoch + time)});
  std::vector<FrameDigest> digests;
  Analysis flight;
  for (std::size_t i = 0; i < playback->frameCount(); ++i) {
    FrameReport report;
    report.stamp = playback->frameTime(i);
    report.time = report.stamp + 40 * kMillisecond;
    report.state.emplace().world_from_body = truth_at(report.time);
    report.imu.accel_noise_factor = 3.0;
    report.cameras.resize(1);
    // There is none before the start, nor in a restart at the very end.
    if (i >= 10 && i < 55) report.cameras[0].refined = lateAndTurned(playback->rig().cameras[0]);
    digests.emplace_back(report);
    flight.add(*playback, report);
  }
  flight.scoreAgainst(reference);
  flight.plots = flightPlots(*playback, digests, flight);
  const auto analysis = std::make_shared<const Analysis>(flight);
  EXPECT_LT(analysis->score.value().error_m, 1e-6);
  EXPECT_LT(analysis->findPlot("error")->series[0].values[30], 1e-6);
  EXPECT_EQ(analysis->seconds[30], playback->frameSeconds(30));
  EXPECT_TRUE(anyObserved(analysis->refined));
  EXPECT_EQ(analysis->findPlot("noise_factors")->series[1].values[30], 3.0);

  const Table turn = plotData(*analysis, *analysis->findPlot("refined_rotation"));
  EXPECT_THAT(turn.headings,
              ::testing::ElementsAre("time [s]", "cam0 [deg]", "cam0 deviation [deg]"));
  EXPECT_THAT(turn.rows[5], ::testing::ElementsAre("0.25", "", ""));
  EXPECT_THAT(turn.rows[30], ::testing::ElementsAre("1.5", "2", "0.05"));
  EXPECT_EQ(plotChart(*analysis, *analysis->findPlot("refined_time_offset")).curves.size(), 3);

  const Scratch scratch;
  const NamedRun run{"Run", 0, playback->rig(), {}, analysis};
  writeFile(scratch / "report.pdf", flightReport(playback->log().index(), {&run, 1}, nullptr));
  ASSERT_TRUE(shell("pdftotext '" + scratch / "report.pdf" + "' '" + scratch / "text" + "'"));
  EXPECT_THAT(readText(scratch / "text"),
              AllOf(HasSubstr("Calibration in flight"), HasSubstr("not observed"),
                    HasSubstr("Readout less the rig"), HasSubstr("IMU noise factors")));
}

TEST(Refinement, AWidePriorIsLeftOutOfTheBand) {
  const std::vector<std::vector<double>> band =
      legibleBand({"cam0", {0.0, 2.0, 2.0, 2.0}, {100.0, 1.0, 0.5, 0.25}});
  EXPECT_TRUE(std::isnan(band.at(0)[0]));
  EXPECT_EQ(band[0][3], 1.75);
  EXPECT_EQ(band.at(1)[1], 3.0);
  EXPECT_EQ(deviationBand({"cam0", {1.0}, {100.0}}).at(0)[0], -99.0);
  EXPECT_TRUE(legibleBand({"plain", {1.0}}).empty());
}

}  // namespace
}  // namespace boresight::test
