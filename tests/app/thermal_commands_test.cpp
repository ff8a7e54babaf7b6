#include "core/baro/model.h"
#include "core/onboard/manifest.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"
#include "io/log/trajectory_file.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

TEST(BaroCommands, AModelGoesFromFlightsToPx4OnBoardAndIntoARun) {
  const Scratch scratch;
  ASSERT_EQ(program({"simulate", "baro-sweeps", "--seed", "3", "--out", scratch / "third"}).status,
            0);
  const Outcome trained =
      program({"calibrate", "baro", "sim:baro-sweeps:1", "sim:baro-sweeps:2", scratch / "third",
               "sim:baro-sweeps:2", "sim:mono", "sim:baro-sweeps:4", "--epochs", "2", "--out",
               scratch / "baro", "--json"});
  ASSERT_EQ(trained.status, 0) << trained.err;
  const nlohmann::json summary = trained.json();
  EXPECT_EQ(summary["logs"].size(), 4);
  EXPECT_THAT(summary["findings"].dump(), AllOf(HasSubstr("the same flight"),
                                                HasSubstr("no stream of these kinds: barometer")));
  EXPECT_LT(summary["models"][0]["rmse_m"], 0.6 * summary["uncorrected_rmse_m"].get<double>());
  EXPECT_FALSE(summary["recommended"].is_null());
  EXPECT_TRUE(readText(scratch / "baro/report.pdf").starts_with("%PDF"));

  ASSERT_EQ(program({"export", "--format", "px4", "--baro-model", scratch / "baro", "--out",
                     scratch / "px4"})
                .status,
            0);
  EXPECT_THAT(readText(scratch / "px4/barometer.params"),
              HasSubstr(fmt::format("1\t1\tEKF2_PCOEF_XP\t{:.4f}\t9\n",
                                    summary["coefficients"][0].get<double>())));
  EXPECT_THAT(program({"export", "--format", "px4", "--out", scratch / "px4"}).err,
              HasSubstr("--baro-model"));

  EXPECT_THAT(program({"export", "--format", "px4", "--baro-model", scratch / "baro/baro-gru.yaml",
                       "--out", scratch / "px4"})
                  .err,
              HasSubstr("did not recommend"));

  const std::string gru = scratch / "baro/baro-gru.yaml";
  ASSERT_EQ(program({"export", "--format", "onboard", "--rig", "template:thermal-down", "--params",
                     "thermal-flight", "--baro-model", gru, "--out", scratch / "board"})
                .status,
            0);
  EXPECT_EQ(loadOnboard(scratch / "board").params.baro_model->kind, BaroModelKind::kGru);
  const auto run = [&](const std::string& name, std::vector<std::string> options) {
    options.insert(options.begin(),
                   {"run", "sim:thermal-flight", "--to", "6", "--out", scratch / name});
    EXPECT_EQ(program(options).status, 0);
    return readText(scratch / name + "/trajectory_imu_rate.tum");
  };
  const std::string with_model = run("a", {"--params", "thermal-flight", "--baro-model", gru});
  EXPECT_GT(std::ranges::count(with_model, '\n'), 4500);
  EXPECT_TRUE(run("b", {"--params", scratch / "board"}) == with_model);
  EXPECT_FALSE(run("c", {"--params", "thermal-flight"}) == with_model);
  ASSERT_EQ(program({"export", "--format", "onboard", "--rig", "template:thermal-down", "--params",
                     "thermal-flight", "--out", scratch / "board"})
                .status,
            0);
  EXPECT_FALSE(run("d", {"--params", scratch / "board"}) == with_model)
      << "the earlier export's model is still in the folder";
}

TEST(BaroCommands, OneRealFlightIsTooThinForARecommendation) {
  SKIP_WITHOUT_REAL_DATA();
  const Scratch scratch;
  const Outcome outcome =
      program({"calibrate", "baro", realData("formats/ulog/quad_20ms_ekf_failure.ulg"), "--epochs",
               "2", "--out", scratch / "out", "--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.json()["models"].size(), 3);
  EXPECT_TRUE(outcome.json()["recommended"].is_null());
  EXPECT_FALSE(isThere(scratch / "out/baro-model.yaml"));
  EXPECT_EQ(
      program({"calibrate", "baro", realData("formats/ulog/pyulog_sample_appended_multiple.ulg"),
               "--out", scratch / "none"})
          .status,
      1);
}

TEST(FilterCommand, ProposesAFilterAndRefusesOnePastNyquist) {
  const Scratch scratch;
  const nlohmann::json proposed =
      program({"filter", "sim:thermal-flight", "--set", "prefilter.output_rate_hz=120", "--propose",
               "--out", scratch / "out", "--json"})
          .json();
  const nlohmann::json highest =
      std::ranges::max(proposed["peaks"].get<std::vector<nlohmann::json>>(), {},
                       [](const nlohmann::json& peak) { return peak["height_db"].get<double>(); });
  EXPECT_NEAR(highest["frequency_hz"].get<double>(), 108.0, 5.0) << "the rotors' speed in a hover";
  EXPECT_LT(proposed["aliased_rms"]["gyroscope"]["filtered"],
            0.02 * proposed["aliased_rms"]["gyroscope"]["unfiltered"].get<double>());
  EXPECT_EQ(program({"filter", "sim:thermal-flight", "--params", scratch / "out/filter-params.yaml",
                     "--json"})
                .json()["sections"],
            proposed["sections"]);

  const Outcome refused = program({"run", "sim:mono", "--params", "thermal-flight", "--set",
                                   "prefilter.cutoff_hz=150", "--out", scratch / "run"});
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.err, AllOf(HasSubstr("Nyquist"), HasSubstr("less than 100 Hz")));
}

TEST(SimulateCommand, WritesTheAidingSensors) {
  const Scratch scratch;
  ASSERT_EQ(
      program({"simulate", "thermal-flight", "--duration", "0.5", "--out", scratch / "log"}).status,
      0);
  const std::shared_ptr<const Log> written = openLog(scratch / "log", {});
  const std::shared_ptr<const Log> made = openLog("sim:thermal-flight", {});
  const auto both = [&](StreamKind kind, const auto& figure) {
    EXPECT_NEAR(figure(written->read(kind, 0, kMaxTime)), figure(made->read(kind, 0, kMaxTime)),
                1e-9)
        << kStreamKindNames[kind];
  };
  both(StreamKind::kRange,
       [](const Samples& samples) { return samples.ranges.at(3).range_m.value_or(-1.0); });
  both(StreamKind::kBarometer,
       [](const Samples& samples) { return samples.pressures.at(3).pressure_pa; });
  both(StreamKind::kAttitude,
       [](const Samples& samples) { return samples.attitudes.at(3).world_from_imu.z(); });
  both(StreamKind::kGnss, [](const Samples& samples) { return samples.fixes.at(3).altitude_m; });
}

TEST(RigFile, KeepsTheRangeFinderAndTheMounting) {
  Rig rig = makeScenario("thermal-flight").rig;
  rig.body_from_range_finder = Pose{expRotation({3.0, 0.1, 0.0}), {0.1, 0.0, -0.05}};
  rig.imu.value().airframe_from_imu = expRotation({0.0, 1.5, 0.0});
  const Rig read = readRig(YamlValue::parse(formatRig(rig), {}));
  EXPECT_EQ(read.body_from_range_finder.value().matrix(),
            rig.body_from_range_finder.value().matrix());
  EXPECT_EQ(read.imu.value().airframe_from_imu.value().coeffs(),
            rig.imu.value().airframe_from_imu.value().coeffs());
}

}  // namespace
}  // namespace boresight::test
