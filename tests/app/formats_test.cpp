#include <fmt/core.h>

#include "core/log/euroc_writer.h"
#include "core/log/open_log.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/program.h"
#include "tests/support/recordings.h"

namespace boresight::test {
namespace {

std::string trajectoryOf(const Scratch& scratch, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"run", "--out", scratch / "run"});
  const Outcome outcome = program(arguments);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("ATE"));
  return readText(scratch / "run/trajectory.tum");
}

::testing::AssertionResult writeWithRosbag(const std::string& mav0, const std::string& bag,
                                           const char* compression) {
  return shell(fmt::format("/usr/bin/python3 '" BORESIGHT_SOURCE_DIR
                           "/tests/support/write_bag.py' '{}' '{}' {}",
                           mav0, bag, compression));
}

TEST(Formats, EveryContainerGivesTheFoldersTrajectory) {
  Scratch scratch;
  const std::string folder = scratch / "log";
  writeEurocLog(*simulate(smallScenario("demo", 2.0)), folder, Executor(0));
  const std::string expected = trajectoryOf(scratch, {folder});
  ASSERT_TRUE(writeWithRosbag(folder + "/mav0", scratch / "flight.bag", "bz2"));
  const Messages messages = messagesOf(*openLog(folder), Serialisation::kCdr);
  scratch.write("flight.mcap", mcapOf(messages, Compression::kZstd, 1'000'000));
  writeSqliteBag(scratch / "flight.db3", messages);
  for (const char* name : {"flight.bag", "flight.mcap", "flight.db3"})
    EXPECT_EQ(trajectoryOf(scratch, {scratch / name, "--rig", folder}), expected) << name;
  EXPECT_LT(program({"eval", scratch / "run/trajectory.tum", scratch / "flight.bag", "--json"})
                .json()["ate_rmse_m"],
            0.05);
}

TEST(Formats, Mh01FromRosbagGivesTheFoldersTrajectory) {
  SKIP_WITHOUT_REAL_DATA();
  Scratch scratch;
  const std::string folder = realData("logs/euroc-mh01-stereo");
  const std::string expected = trajectoryOf(scratch, {folder});
  ASSERT_TRUE(writeWithRosbag(folder + "/mav0", scratch / "jpeg.bag", "none"));
  EXPECT_EQ(trajectoryOf(scratch, {scratch / "jpeg.bag", "--rig", folder}), expected);

  const std::shared_ptr<const Log> log = openLog(folder);
  for (std::size_t camera = 0; camera < 2; ++camera) {
    std::string table;
    for (std::size_t i = 0; i < log->index().cameras[camera].times.size(); ++i) {
      const Image image = log->readImage(camera, i);
      scratch.write(fmt::format("raw/cam{}/data/{}.pgm", camera, i),
                    fmt::format("P5 {} {} 255\n", image.width, image.height) +
                        std::string(image.pixels.begin(), image.pixels.end()));
      table += fmt::format("{},{}.pgm\n", log->index().cameras[camera].times[i], i);
    }
    scratch.write(fmt::format("raw/cam{}/data.csv", camera), table);
  }
  for (const char* sensor : {"imu0", "state_groundtruth_estimate0"})
    std::filesystem::create_symlink(std::filesystem::absolute(folder) / "mav0" / sensor,
                                    scratch.path() / "raw" / sensor);
  ASSERT_TRUE(writeWithRosbag(scratch / "raw", scratch / "raw.bag", "lz4"));
  EXPECT_EQ(trajectoryOf(scratch, {scratch / "raw.bag", "--rig", folder}), expected);
}

TEST(Formats, WithJoinsAndStreamChooses) {
  Scratch scratch;
  const std::string folder = scratch / "log";
  writeEurocLog(*simulate(smallScenario("mono", 8.0)), folder, Executor(0));
  std::vector<ImuSample> autopilot = openLog(folder)->readImu(0, kMaxTime);
  for (ImuSample& sample : autopilot) sample.time -= kSimulatedEpoch - 50 * kSecond;
  const std::string ulog = scratch.write("px4.ulg", ulogOf(autopilot));
  const nlohmann::json info = program({"info", folder, "--with", ulog, "--json"}).json();
  EXPECT_LT(
      std::abs(info["with"][0]["offset_ns"].get<Nanoseconds>() - (kSimulatedEpoch - 50 * kSecond)),
      10'000);
  EXPECT_EQ(info["streams"].back()["kind"], "attitude");
  const Outcome flown = program({"run", folder, "--with", ulog, "--stream", "sensor_combined",
                                 "--out", scratch / "run", "--json"});
  EXPECT_LT(flown.json()["metrics"]["ate_rmse_m"], 0.1);
  EXPECT_THAT(flown.err,
              AllOf(HasSubstr("aligned from"), ::testing::Not(HasSubstr("you may choose"))));
}

TEST(Formats, ADryRunShowsAndWritesNothing) {
  Scratch scratch;
  std::vector<std::string> command{
      "export", "--rig", "template:stereo", "--format",      "orbslam3",
      "--fps",  "25",    "--out",           scratch / "out", "--dry-run"};
  EXPECT_THAT(program(command).out, HasSubstr("Camera.fps: 25\n"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "out"));
  scratch.write("out/config.yaml", "Camera.fps: 99\n");
  EXPECT_THAT(program(command).out, HasSubstr("\n-Camera.fps: 99\n"));
  command.back() = "--json";
  const Outcome written = program(command);
  EXPECT_THAT(written.err, HasSubstr("\n-Camera.fps: 99\n"));
  EXPECT_EQ(written.json()["refits"][0]["to"], "kb4");
  EXPECT_THAT(readText(scratch / "out/config.yaml"), HasSubstr("Camera.fps: 25\n"));
}

}  // namespace
}  // namespace boresight::test
