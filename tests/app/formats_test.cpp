#include <fmt/core.h>

#include "io/folders/euroc_writer.h"
#include "io/open/open_log.h"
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

TEST(Formats, BindNamesACamerasTopicAndRefitsAreListed) {
  const Scratch scratch;
  const auto exported = [&](const char* format, const char* binding) {
    return program({"export", "--rig", "template:stereo", "--bind", binding, "--format", format,
                    "--out", scratch / "out", "--json"});
  };
  EXPECT_THAT(exported("openvins", "cam1=/right/image/compressed").err, HasSubstr("raw images"));
  EXPECT_THAT(readText(scratch / "out/kalibr_imucam_chain.yaml"),
              HasSubstr("rostopic: \"/right/image\"\n"));
  EXPECT_EQ(exported("basalt", "cam1=/right").json()["refits"][1]["camera"], "cam1");
  EXPECT_THAT(exported("basalt", "cam7=/right").err, HasSubstr("Choose from cam0, cam1"));
}

TEST(Formats, ABindingThatDoesNotFitIsRefusedOrPointedOut) {
  const Scratch scratch;
  const auto bound = [&](const char* binding) {
    return program({"run", "sim:demo", "--rig", "template:pairs-45", "--bind", binding,
                    "--track-only", "--to", "0.1", "--out", scratch / "run"});
  };
  ASSERT_EQ(program({"export", "--rig", "template:pairs-45", "--cameras", "cam2,cam3", "--format",
                     "basalt", "--out", scratch / "rear"})
                .status,
            0);
  EXPECT_THAT(program({"run", "sim:demo", "--rig", scratch / "rear", "--track-only", "--to", "0.1",
                       "--out", scratch / "run"})
                  .err,
              HasSubstr("check that it is that camera"));
  EXPECT_THAT(bound("cam0=/nowhere").err, HasSubstr("no images under '/nowhere'"));
  EXPECT_THAT(bound("cam2=cam0").err, HasSubstr("so it reads cam2"));
}

TEST(Formats, TrajectoriesAreReadByTheirHeadings) {
  Scratch scratch;
  const std::string reference = scratch.write(
      "a.tum", "1.0 1 2 3 0.6 0 0 0.8\n1.1 2 2 3 0 0.6 0 0.8\n1.2 2 4 3 0 0 0.6 0.8\n");
  const auto scored = [&](const std::string& text) {
    return program({"eval", scratch.write("b.csv", text), reference, "--align", "none", "--json"});
  };
  for (const char* text :
       {"t [s],x [mm],y [mm],z "
        "[mm],q[0],q[1],q[2],q[3]\n1.0,1000,2000,3000,0.8,0.6,0,0\n1.1,2000,2000,3000,0.8,0,0.6,"
        "0\n",
        "%time,field.header.stamp,field.header.frame_id,field.pose.position.x,field.pose.position."
        "y,field.pose.position.z,field.pose.orientation.x,"
        "field.pose.orientation.y,field.pose.orientation.z,field.pose.orientation.w\n1020000000,"
        "1000000000,map,1,2,3,0.6,0,0,0.8\n1130000000,1100000000,map,2,2,3,0,0.6,0,0.8\n"}) {
    const nlohmann::json metrics = scored(text).json();
    EXPECT_LT(metrics["ate_rmse_m"].get<double>() + metrics["ate_rmse_deg"].get<double>(), 1e-5)
        << text;
  }
  EXPECT_THAT(scored("t [s],x [furlong],y,z,qx,qy,qz,qw\n1.0,1,2,3,0,0,0,1\n").err,
              HasSubstr("'furlong'"));
  EXPECT_THAT(scored("1000000000,1,2,3,0.6,0,0,0.8\n1100000000,2,2,3,0,0.6,0,0.8\n").err,
              HasSubstr("w first"));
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
  EXPECT_EQ(written.json()["written"], true);
  EXPECT_THAT(readText(scratch / "out/config.yaml"), HasSubstr("Camera.fps: 25\n"));
}

}  // namespace
}  // namespace boresight::test
