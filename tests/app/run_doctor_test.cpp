// What `run` and `tune` say of a bad flight.
#include "io/folders/euroc_writer.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/waved_rig.h"

namespace boresight::test {
namespace {

class RunWithDoctor : public ::testing::Test {
 protected:
  Outcome run(const std::vector<std::string>& more) {
    std::vector<std::string> words{"run", scratch / "log", "--out", scratch / "out"};
    words.insert(words.end(), more.begin(), more.end());
    const Outcome outcome = program(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome;
  }

  Scratch scratch;
};

TEST_F(RunWithDoctor, AFaultyCalibrationIsNamedAndNoNoiseIsToBeRaised) {
  const std::shared_ptr<const Playback> high =
      withImu(wavedRig("stereo", 7.0), [](ImuSample& sample, double) {
        sample.accel *= 1.17;
        return true;
      });
  writeEurocLog(high->log(), scratch / "log", Executor(0));
  const std::string text = run({"--report"}).out;
  EXPECT_THAT(text, AllOf(HasSubstr("% too high"), HasSubstr("Mend what the doctor has found"),
                          Not(HasSubstr("raise imu"))));
  const std::string pdf = scratch / "out/report.pdf";
  ASSERT_EQ(std::system(fmt::format("pdftotext '{}'", pdf).c_str()), 0);
  EXPECT_THAT(readText(scratch / "out/report.txt"), HasSubstr("% too high"));

  const nlohmann::json unasked = run({"--json"}).json();
  EXPECT_EQ(unasked["doctor"]["findings"][0]["kind"], "accel_scale");
  EXPECT_THAT(run({"--no-doctor"}).out,
              AllOf(HasSubstr("Add --doctor"), Not(HasSubstr("raise imu"))));

  std::vector<std::string> search{"tune", scratch / "log", "--commands", "--out",
                                  scratch / "search"};
  EXPECT_THAT(program(search).err, AllOf(HasSubstr("Mend it first"), HasSubstr("% too high")));
  search.emplace_back("--no-doctor");
  EXPECT_THAT(program(search).err, Not(HasSubstr("doctor")));
}

TEST_F(RunWithDoctor, ANoiseIsToBeRaisedOnceTheCalibrationIsRuledOut) {
  Scenario scenario = wavedRig("stereo", 8.0);
  scenario.rig.imu.value().noise.accel *= 16.0;
  writeEurocLog(*simulate(scenario), scratch / "log", Executor(0));
  EXPECT_TRUE(run({"--json"}).json()["doctor"].is_null());
  EXPECT_THAT(run({"--set", "imu.accel_noise_scale=0.3"}).out,
              AllOf(HasSubstr("Accelerometer errors are"), Not(HasSubstr("raise imu"))));
  EXPECT_THAT(run({"--set", "imu.accel_noise_scale=0.3", "--doctor"}).out,
              HasSubstr("so raise imu.accel_noise_scale"));
}

}  // namespace
}  // namespace boresight::test
