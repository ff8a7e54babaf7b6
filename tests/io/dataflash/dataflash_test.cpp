#include "core/text/strings.h"
#include "io/open/open_log.h"
#include "tests/support/devices.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

std::vector<std::string> streamNamesOf(const Log& log) {
  std::vector<std::string> names;
  std::ranges::transform(log.index().streams, std::back_inserter(names), &Stream::name);
  return names;
}

TEST(DataFlash, EachSensorHasItsUnitsItsAxesAndItsDelay) {
  Scratch scratch;
  const auto log = openLog(scratch.write("1.BIN", dataFlashFlight() + std::string(300, '\xFF')));
  const auto all = [&](StreamKind kind) { return log->read(kind, -kMaxTime, kMaxTime); };
  EXPECT_THAT(streamNamesOf(*log),
              ::testing::ElementsAre("IMU", "IMU.1", "RFND.1", "RFND", "BARO", "ATT", "GPS"));
  EXPECT_EQ(worstSeverity(log->index().notices), Severity::kNote)
      << linesOfFindings(log->index().notices);
  const ImuSample imu = all(StreamKind::kImu).imu.at(9);
  EXPECT_EQ(imu.time, 10'900 * kMillisecond);
  EXPECT_EQ(imu.gyro, Vector3d(0.0, 0.25, 0.125));
  EXPECT_EQ(imu.accel, Vector3d(1.0, 2.0, -9.5));
  EXPECT_EQ(all(StreamKind::kRange).ranges.at(0).range_m, 2.5);
  EXPECT_FALSE(all(StreamKind::kRange).ranges.at(1).range_m);
  EXPECT_EQ(all(StreamKind::kBarometer).pressures.at(0).time, 9'940 * kMillisecond);
  // The vehicle heads east and rolls left by as much as the autopilot is trimmed right.
  const Matrix3d axes =
      all(StreamKind::kAttitude).attitudes.at(0).world_from_imu.toRotationMatrix();
  EXPECT_TRUE(axes.isApprox(Matrix3d(Vector3d(1.0, -1.0, -1.0).asDiagonal()), 1e-6)) << axes;
  const GnssSample fix = all(StreamKind::kGnss).fixes.at(0);
  EXPECT_EQ(fix.time, 9'880 * kMillisecond);
  EXPECT_TRUE(Vector3d(fix.latitude_deg, fix.longitude_deg, fix.altitude_m)
                  .isApprox(Vector3d(47.5, -8.5, 400.5)));
  EXPECT_TRUE(fix.velocity.value().isApprox(Vector3d(2.0, 0.0, -0.5)));
  EXPECT_EQ(fix.time + log->index().to_unix_time.value(), parseDate("2024-02-04T00:00:00Z"));
}

TEST(DataFlash, RawSamplesAreJoinedAndComeFirst) {
  Scratch scratch;
  std::string file = dataFlashFlight() +
                     dataFlashFormat(8, 28, "GYR1", "QQfff", "TimeUS,SampleUS,GyrX,GyrY,GyrZ") +
                     dataFlashFormat(9, 28, "ACC1", "QQfff", "TimeUS,SampleUS,AccX,AccY,AccZ");
  for (std::uint64_t step = 0; step < 10; ++step) {
    const std::array values{static_cast<float>(step), 0.0F, 1.0F};
    file += dataFlashMessage(8, std::uint64_t{99}, 100'000 * step + 50'000, values) +
            dataFlashMessage(9, std::uint64_t{99}, 100'000 * step, values);
  }
  const std::vector<ImuSample> imu = openLog(scratch.write("1.bin", file))->readImu(0, kMaxTime);
  ASSERT_EQ(imu.size(), 9);
  EXPECT_EQ(imu[2].time, 250 * kMillisecond);
  EXPECT_EQ(imu[2].gyro.x(), 2.0);
  EXPECT_NEAR(imu[2].accel.x(), 2.5, 1e-12);
}

TEST(DataFlash, DamageAndACutLoseOnlyWhatTheyTouch) {
  Scratch scratch;
  std::string file = dataFlashFlight();
  std::fill_n(&file[file.size() / 2], 40, '\0');
  const auto log = openLog(scratch.write("1.bin", file.substr(0, file.size() - 5)));
  EXPECT_THAT(linesOfFindings(log->index().notices),
              AllOf(HasSubstr("are lost: they are damaged"), HasSubstr("cut short")));
  const std::vector<ImuSample> imu = log->readImu(0, kMaxTime);
  EXPECT_GE(imu.size(), 9);
  for (const ImuSample& sample : imu) EXPECT_EQ(sample.accel, Vector3d(1.0, 2.0, -9.5));
}

TEST(DataFlash, TheRealLogsAttitudeAgreesWithItsGravity) {
  SKIP_WITHOUT_REAL_DATA();
  const auto log = openLog(realData("formats/ardupilot/test.BIN"));
  const std::vector<ImuSample> imu = log->readImu(0, kMaxTime);
  const std::vector<AttitudeSample> attitudes =
      log->read(StreamKind::kAttitude, 0, kMaxTime).attitudes;
  ASSERT_EQ(imu.size(), 45);
  Vector3d force = Vector3d::Zero();
  for (const AttitudeSample& attitude : attitudes)
    force += attitude.world_from_imu *
             std::ranges::lower_bound(imu, attitude.time - 20 * kMillisecond, {}, &ImuSample::time)
                 ->accel;
  // The trim alone is 2.8 degrees.
  EXPECT_LT(std::acos(force.normalized().z()), 2.0 * kDegree);
}

TEST(DataFlash, ASensorThatWorksComesBeforeOneThatDoesNot) {
  Scratch scratch;
  std::string file = dataFlashFormat(1, 22, "GPS", "QBBLLf", "TimeUS,I,Status,Lat,Lng,Alt") +
                     dataFlashFormat(2, 14, "BARO", "QBfB", "TimeUS,I,Press,Health");
  for (const std::uint8_t instance : std::array<std::uint8_t, 2>{0, 1}) {
    file +=
        dataFlashMessage(1, std::uint64_t{1000}, instance, static_cast<std::uint8_t>(6 * instance),
                         470'000'000, 80'000'000, 400.0F) +
        dataFlashMessage(2, std::uint64_t{1000}, instance, 95'000.0F, instance);
  }
  EXPECT_THAT(streamNamesOf(*openLog(scratch.write("1.BIN", file))),
              ::testing::ElementsAre("BARO.1", "GPS.1", "GPS"));
}

}  // namespace
}  // namespace boresight::test
