#include <fmt/core.h>

#include "io/folders/euroc_writer.h"
#include "io/log/trajectory_file.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/program.h"

// Recordings that lack a common clock, or a reference's attitudes.
namespace boresight::test {
namespace {

TEST(PartialLogs, AVideoGetsItsClockFromItsMotionAndFlies) {
  Scratch scratch;
  const std::shared_ptr<const Log> log = simulate(smallScenario("mono", 10.0));
  writeEurocLog(*log, scratch.path(), Executor(2));
  const CameraStream& camera = log->index().cameras.at(0);
  ASSERT_TRUE(shell(fmt::format(
      "ffmpeg -v error -framerate {} -pattern_type glob -i '{}' -ss 1 -c:v ffv1 '{}'",
      camera.summary().rateHz(), scratch / "mav0/cam0/data/*.png", scratch / "video.mkv")));
  const auto with_gyro = [&](const std::function<Vector3d(const ImuSample&)>& gyro_of,
                             std::vector<std::string> command) {
    std::string gyro = "time,x,y,z\n";
    std::string accel = gyro;
    for (const ImuSample& sample : log->readImu(0, kMaxTime)) {
      const Vector3d rate = gyro_of(sample);
      gyro += fmt::format("{},{},{},{}\n", sample.time, rate.x(), rate.y(), rate.z());
      accel += fmt::format("{},{},{},{}\n", sample.time, sample.accel.x(), sample.accel.y(),
                           sample.accel.z());
    }
    command.insert(command.end(), {scratch / "video.mkv", "--with", scratch.write("gyro.csv", gyro),
                                   "--with", scratch.write("accel.csv", accel), "--json"});
    return program(command);
  };
  const Outcome info = with_gyro(&ImuSample::gyro, {"info"});
  ASSERT_EQ(info.status, 0) << info.err;
  EXPECT_NEAR(toSeconds(info.json().at("with").at(0).at("offset_ns").get<Nanoseconds>() +
                        camera.times.front() + kSecond),
              0.0, 0.1);
  // This flight turns so smoothly that the offset is only rough, and it must say so.
  EXPECT_THAT(info.err, HasSubstr("only roughly"));
  const Outcome run =
      with_gyro(&ImuSample::gyro, {"run", "--rig", scratch / "mav0", "--out", scratch / "run"});
  EXPECT_GT(run.json().at("poses"), 120) << run.err;
  const auto unrelated = [](const ImuSample& sample) {
    return Vector3d(std::sin(11.0 * scenarioSeconds(sample.time)), 0.1, 0.0);
  };
  EXPECT_THAT(with_gyro(unrelated, {"info"}).err, HasSubstr("at no single offset"));
}

TEST(PartialLogs, ALeicasPrismScoresPositionsWithoutItsLeverArm) {
  Scratch scratch;
  const std::shared_ptr<const Log> log = simulate(smallScenario("stereo", 5.0));
  writeEurocLog(*log, scratch.path(), Executor(2));
  std::filesystem::remove_all(scratch / "mav0/state_groundtruth_estimate0");
  std::filesystem::create_directory(scratch / "mav0/leica0");
  const Trajectory truth = log->readGroundTruth(0, kMaxTime);
  std::string table = "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m]\n";
  for (std::size_t i = 0; i < truth.size(); i += 10) {
    const Vector3d prism = truth[i].world_from_body * Vector3d(0.7, -0.2, -0.5);
    table += fmt::format("{},{},{},{}\n", truth[i].time, prism.x(), prism.y(), prism.z());
  }
  scratch.write("mav0/leica0/data.csv", table);
  scratch.write("mav0/leica0/sensor.yaml",
                "T_BS: [1, 0, 0, 0.7, 0, 1, 0, -0.2, 0, 0, 1, -0.5, 0, 0, 0, 1]\n");
  writeTrajectory(scratch / "truth.tum", truth, TrajectoryFormat::kTum);
  const nlohmann::json exact =
      program({"eval", scratch / "truth.tum", scratch.path(), "--json"}).json();
  EXPECT_LT(exact.at("ate_rmse_m"), 1e-6);
  EXPECT_TRUE(exact.at("ate_rmse_deg").is_null());
  EXPECT_THAT(program({"run", scratch.path(), "--out", scratch / "run"}).out,
              ::testing::ContainsRegex("ATE +0\\.0[01][0-9]+ m, [0-9.]+% of"));
}

TEST(PartialLogs, TheRealPhonesClockIsFound) {
  SKIP_WITHOUT_REAL_DATA();
  const Outcome info = program({"info", realData("formats/phone/video.mp4"), "--with",
                                realData("formats/phone/GyroscopeUncalibrated.csv"), "--json"});
  ASSERT_EQ(info.status, 0) << info.err;
  EXPECT_THAT(info.json().at("with").at(0).at("method").get<std::string>(),
              HasSubstr("the images' motion"));
  // The board in this video puts its first frame 46 ms before the gyroscope's first sample.
  constexpr Nanoseconds kFirstSample = 1'762'361'557'998'715'100;
  EXPECT_NEAR(
      toSeconds(info.json().at("with").at(0).at("offset_ns").get<Nanoseconds>() + kFirstSample),
      0.046, 0.015);
}

}  // namespace
}  // namespace boresight::test
