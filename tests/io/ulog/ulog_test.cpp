#include "core/base/random.h"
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

  static std::string parameter(const std::string& key, const std::string& value) {
    return ulogMessage('P', static_cast<char>(key.size()) + key + value);
  }
  /// Subscribes to a topic whose fields follow its timestamp, and logs one message at 1 s.
  std::string topic(const std::string& name, const std::string& fields, const std::string& values,
                    char instance = 0) {
    const std::string id = bytesOf(next_id++);
    return ulogMessage('F', name + ":uint64_t timestamp;" + fields) +
           ulogMessage('A', instance + id + name) +
           ulogMessage('D', id + bytesOf<std::uint64_t>(1'000'000) + values);
  }
  static Nanoseconds firstOf(const Log& log, const std::string& name) {
    const auto found = std::ranges::find(log.index().streams, name, &Stream::name);
    return found == log.index().streams.end() ? -1 : found->first;
  }

  std::uint16_t next_id = 100;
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

TEST_F(UlogTest, TheDelaysInItsParametersAreTakenOff) {
  const std::string fix = "int32_t lat;int32_t lon;int32_t alt;uint8_t fix_type;";
  const std::shared_ptr<const Log> log =
      open(bytes + parameter("float EKF2_GPS_DELAY", bytesOf(110.0F)) +
           parameter("float EKF2_RNG_DELAY", bytesOf(5.0F)) +
           parameter("float EKF2_BARO_DELAY", bytesOf(20.0F)) +
           topic("sensor_gps", fix, bytesOf(std::array{470'000'000, 80'000'000, 500'000}) + '\3') +
           topic("distance_sensor", "float current_distance;", bytesOf(2.0F)) +
           topic("vehicle_air_data", "uint64_t timestamp_sample;float baro_pressure_pa;",
                 bytesOf<std::uint64_t>(990'000) + bytesOf(9e4F)));
  EXPECT_EQ(firstOf(*log, "sensor_gps"), 890 * kMillisecond);
  EXPECT_EQ(firstOf(*log, "distance_sensor"), 995 * kMillisecond);
  EXPECT_EQ(firstOf(*log, "vehicle_air_data"), 970 * kMillisecond);
  EXPECT_EQ(firstOf(*log, "sensor_baro"), 5 * kMillisecond) << "it was logged before the parameter";
  EXPECT_THAT(log->index().notices.at(0).text(), HasSubstr("EKF2_GPS_DELAY (110 ms)"));
}

TEST_F(UlogTest, NewerReceiversHaveADelayEachUnlessTheyStateTheirOwnTime) {
  const std::string fields =
      "uint64_t timestamp_sample;uint32_t device_id;double latitude;double longitude;double "
      "altitude_msl;float vel_north;float vel_east;float vel_down;uint8_t fix_type;bool "
      "vel_ned_valid;";
  const auto fix = [](std::uint64_t sampled_us, std::uint32_t device) {
    return fmt::format("{}{}{}{}\3\1", bytesOf(sampled_us), bytesOf(device),
                       bytesOf(std::array{47.5, 8.25, 400.0}),
                       bytesOf(std::array{1.0F, 2.0F, 3.0F}));
  };
  std::string file = bytes + parameter("int32_t SENS_GNSS0_DELAY", bytesOf(110)) +
                     parameter("int32_t SENS_GNSS1_DELAY", bytesOf(200)) +
                     parameter("int32_t SENS_GNSS1_ID", bytesOf(77));
  file += topic("sensor_gnss", fields, fix(0, 77));
  file += topic("sensor_gnss", fields, fix(960'000, 78), 1);
  file += topic("vehicle_gnss", "uint64_t timestamp_sample;sensor_gnss receiver;",
                bytesOf(std::array<std::uint64_t, 2>{800'000, 999'000}) + fix(800'000, 77));
  const std::shared_ptr<const Log> log = open(file);
  EXPECT_EQ(firstOf(*log, "sensor_gnss"), 800 * kMillisecond);
  EXPECT_EQ(firstOf(*log, "sensor_gnss.1"), 960 * kMillisecond);
  EXPECT_EQ(log->index().find(StreamKind::kGnss)->name, "vehicle_gnss");
  const GnssSample selected = log->read(StreamKind::kGnss, 0, kSecond).fixes.at(0);
  EXPECT_EQ(selected.time, 800 * kMillisecond);
  EXPECT_EQ(selected.longitude_deg, 8.25);
  EXPECT_EQ(selected.velocity, Vector3d(2.0, 1.0, -3.0));
}

TEST_F(UlogTest, TheRangeFinderThatFacesDownIsUsed) {
  const auto finder = [&](char instance, char orientation, const std::array<float, 4>& q) {
    return topic("distance_sensor", "float[4] q;uint8_t orientation;",
                 bytesOf(q) + bytesOf(orientation), instance);
  };
  for (const auto& [orientation, q] : {std::pair('\x19', std::array{0.0F, 0.0F, 0.0F, 0.0F}),
                                       {'\x64', {0.7071F, 0.0F, -0.7071F, 0.0F}}}) {
    const std::shared_ptr<const Log> log =
        open(bytes + finder(0, 0, {}) + finder(1, 24, {}) + finder(2, orientation, q));
    EXPECT_EQ(log->index().find(StreamKind::kRange)->name, "distance_sensor.2");
    EXPECT_THAT(log->index().notices.at(0).text(),
                HasSubstr("distance_sensor.2 faces down, distance_sensor faces level and "
                          "distance_sensor.1 faces up"));
  }
}

TEST_F(UlogTest, DamageAmongTheDefinitionsLosesOnlyWhatItTouches) {
  constexpr std::size_t kDefinitionsAt = 59;
  std::string parameters;
  for (int i = 0; i < 12; ++i)
    parameters += parameter(fmt::format("float GAIN_{}", i), bytesOf(1.0F));
  Random random(3);
  for (int trial = 0; trial < 60; ++trial) {
    std::string damaged = parameters;
    const std::size_t first = random.bits() % (parameters.size() - 32);
    for (std::size_t i = first; i < first + 32; ++i)
      damaged[i] = trial % 2 == 0 ? '\0' : static_cast<char>(random.bits());
    const std::shared_ptr<const Log> log = open(std::string(bytes).insert(kDefinitionsAt, damaged));
    ASSERT_EQ(log->index().find(StreamKind::kImu)->count, 200) << trial;
    EXPECT_EQ(log->index().notices.at(0).kind, "damaged_file") << trial;
  }

  bytes.replace(bytes.rfind("sensor_baro") - 6, 17, 17, '\0');
  const std::shared_ptr<const Log> log = open(bytes);
  EXPECT_EQ(log->index().find(StreamKind::kImu)->count, 200);
  EXPECT_EQ(log->index().find(StreamKind::kAttitude)->count, 20);
  EXPECT_THAT(log->index().notices.back().text(), HasSubstr("20 messages are lost"));
}

// The figures are those that pyulog reads, with the stamps moved back by the logs' delays.
TEST_F(UlogTest, RealFlightsAgreeWithPx4sOwnReader) {
  SKIP_WITHOUT_REAL_DATA();
  const std::shared_ptr<const Log> fast =
      openLog(realData("formats/ulog/quad_20ms_ekf_failure.ulg"));
  EXPECT_EQ(fast->index().find(StreamKind::kImu)->count, 15843);
  EXPECT_NEAR(fast->readImu(86'652'203'000, kMaxTime).at(0).accel.y(), 5.873818, 1e-6);
  EXPECT_NEAR(
      fast->read(StreamKind::kBarometer, 86'448'412'000, kMaxTime).pressures.at(0).pressure_pa,
      102841.89, 0.01);
  const GnssSample fix =
      fast->read(StreamKind::kGnss, 86'472'972'000 - 110 * kMillisecond, kMaxTime).fixes.at(0);
  EXPECT_NEAR(fix.latitude_deg, 53.7158614, 1e-9);
  EXPECT_TRUE(fix.velocity.value().isApprox(Vector3d(1.083, 2.643, 1.075), 1e-6));
  const std::shared_ptr<const Log> older =
      openLog(realData("formats/ulog/quad_6ms_rangefinder_motor_failure.ulg"));
  EXPECT_NEAR(older->read(StreamKind::kRange, 5'101'322'715'000 - 5 * kMillisecond, kMaxTime)
                  .ranges.at(0)
                  .range_m.value(),
              11.7, 1e-6);
  EXPECT_NEAR(older->read(StreamKind::kGnss, 5'101'497'241'000 - 110 * kMillisecond, kMaxTime)
                  .fixes.at(0)
                  .altitude_m,
              435.301, 1e-9);
  const std::shared_ptr<const Log> appended =
      openLog(realData("formats/ulog/pyulog_sample_appended_multiple.ulg"));
  EXPECT_EQ(appended->index().find(StreamKind::kImu)->count, 2373);
}

}  // namespace
}  // namespace boresight::test
