#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/recordings.h"

namespace boresight::test {
namespace {

class UlogTest : public ::testing::Test {
 protected:
  static std::string flight() {
    std::vector<ImuSample> samples;
    for (int i = 1; i <= 200; ++i)
      samples.push_back({5 * kMillisecond * i, {1.0 * i, 2.0, 3.0}, {4.0, 5.0, -9.5}});
    return ulogOf(samples);
  }
  std::shared_ptr<const Log> open(const std::string& content) {
    return openLog(scratch.write("log", content));
  }

  Scratch scratch;
  std::string bytes = flight();
};

TEST_F(UlogTest, FieldsAreFoundPastNestedOnesAndPadding) {
  const std::shared_ptr<const Log> log =
      open(bytes + ulogMessage('Z', "a later version's message"));
  EXPECT_TRUE(log->index().notices.empty());
  const ImuSample sample = log->readImu(35 * kMillisecond, kSecond).at(0);
  EXPECT_EQ(sample.gyro, Vector3d(7, 2, 3));
  EXPECT_EQ(sample.accel, Vector3d(4, 5, -9.5));
  EXPECT_EQ(log->read(StreamKind::kBarometer, 0, kSecond).pressures.at(0).pressure_pa, 101325.0);
  // Level and facing north: forward is the world's y, and down is down.
  const Quaterniond attitude =
      log->read(StreamKind::kAttitude, 0, kSecond).attitudes.at(0).world_from_imu;
  EXPECT_TRUE((attitude * Vector3d(1, 0, 2)).isApprox(Vector3d(0, 1, -2)));
}

TEST_F(UlogTest, CutsDamageAndDropoutsAreToldAndPassed) {
  const std::shared_ptr<const Log> cut = open(bytes.substr(0, bytes.size() - 3));
  EXPECT_EQ(cut->index().streams.at(0).count, 199);
  EXPECT_THAT(cut->index().notices.at(0).text(),
              HasSubstr("0.99 s after its first. The last 46 bytes"));
  const std::shared_ptr<const Log> damaged =
      open(bytes.erase(bytes.size() / 2, 111) + ulogMessage('O', bytesOf<std::uint16_t>(40)));
  EXPECT_GE(damaged->index().streams.at(0).count, 195);
  EXPECT_EQ(damaged->index().streams.at(0).last, kSecond);
  EXPECT_EQ(damaged->index().notices.at(0).kind, "damaged_file");
  EXPECT_THAT(damaged->index().notices.at(1).text(), HasSubstr("40 ms"));
}

TEST_F(UlogTest, AppendedDataBeginsInTheMiddleOfAMessage) {
  const std::string last = bytes.substr(bytes.size() - 49);
  bytes.resize(bytes.size() - 20);
  bytes[27] = 1;
  bytes.replace(35, 8, bytesOf<std::uint64_t>(bytes.size()));
  const std::shared_ptr<const Log> log = open(bytes + last);
  EXPECT_EQ(log->index().streams.at(0).count, 200);
  EXPECT_TRUE(log->index().notices.empty());
}

TEST_F(UlogTest, UnknownFeaturesAndEndlessFormatsAreRefused) {
  EXPECT_THAT(errorOf([&] { open(std::string(bytes).replace(28, 1, "\1")); }),
              HasSubstr("Update Boresight"));
  EXPECT_THAT(
      open(replaced(bytes, "int16_t[2] values", "pair[0000] values"))->index().notices.at(0).text(),
      HasSubstr("nests too deeply"));
  EXPECT_THAT(errorOf([&] { open(bytes.substr(0, 100)); }), HasSubstr("no sample"));
}

// The figures are those that pyulog reads.
TEST_F(UlogTest, RealFlightsAgreeWithPx4sOwnReader) {
  SKIP_WITHOUT_REAL_DATA();
  const std::shared_ptr<const Log> fast =
      openLog(realData("formats/ulog/quad_20ms_ekf_failure.ulg"));
  EXPECT_EQ(fast->index().find(StreamKind::kImu)->count, 15843);
  EXPECT_NEAR(fast->readImu(86'652'203'000, kMaxTime).at(0).accel.y(), 5.873818, 1e-6);
  EXPECT_NEAR(
      fast->read(StreamKind::kBarometer, 86'448'412'000, kMaxTime).pressures.at(0).pressure_pa,
      102841.89, 0.01);
  const GnssSample fix = fast->read(StreamKind::kGnss, 86'472'972'000, kMaxTime).fixes.at(0);
  EXPECT_NEAR(fix.latitude_deg, 53.7158614, 1e-9);
  EXPECT_TRUE(fix.velocity.value().isApprox(Vector3d(1.083, 2.643, 1.075), 1e-6));
  const std::shared_ptr<const Log> older =
      openLog(realData("formats/ulog/quad_6ms_rangefinder_motor_failure.ulg"));
  EXPECT_NEAR(
      older->read(StreamKind::kRange, 5'101'322'715'000, kMaxTime).ranges.at(0).range_m.value(),
      11.7, 1e-6);
  EXPECT_NEAR(older->read(StreamKind::kGnss, 5'101'497'241'000, kMaxTime).fixes.at(0).altitude_m,
              435.301, 1e-9);
  const std::shared_ptr<const Log> appended =
      openLog(realData("formats/ulog/pyulog_sample_appended_multiple.ulg"));
  EXPECT_EQ(appended->index().find(StreamKind::kImu)->count, 2373);
}

}  // namespace
}  // namespace boresight::test
