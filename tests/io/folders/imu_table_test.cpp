#include <fmt/core.h>

#include "io/open/open_log.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(ImuTable, ReadsUnitsAndOrderFromItsHeadings) {
  Scratch scratch;
  const std::vector<ImuSample> samples =
      openLog(scratch.write("a.CSV",
                            "Accel X (mg);Accel Y (mg);Accel Z (mg);Time (ms);Gyro X (°/s);Gyro "
                            "Y;Gyro Z (mrad/s)\n"
                            "0;500;1000;10;180;90;2,5\n0;500;1000;20;180;90;2,5\n"))
          ->readImu(0, kMaxTime);
  ASSERT_EQ(samples.size(), 2);
  EXPECT_EQ(samples[1].time, 20 * kMillisecond);
  EXPECT_LT((samples[0].gyro - Vector3d(kPi, 0.5 * kPi, 2.5e-3)).norm(), 1e-12);
  EXPECT_LT((samples[0].accel - 9.80665 * Vector3d(0.0, 0.5, 1.0)).norm(), 1e-12);
  EXPECT_THAT(errorOf([&] {
                std::ignore =
                    openLog(scratch.write("b.csv", "t,gx [LSB],gy,gz,ax,ay,az\n0.1,1,2,3,4,5,6\n"));
              }),
              HasSubstr("'lsb' is not a unit of angular rate"));
}

TEST(ImuTable, ReadsUnitsFromEndingsAndSecondsThatStartAtZero) {
  Scratch scratch;
  const auto last = [&](const std::string& text) {
    return openLog(scratch.write("a.csv", text))->readImu(0, kMaxTime).at(1);
  };
  const ImuSample sample = last(
      "millis,acc_x_g,acc_y_g,acc_z_g,gyro_x_dps,gyro_y_dps,gyro_z_dps\n0,0,0,1,180,0,0\n5,0,0,1,"
      "180,0,0\n");
  EXPECT_EQ(sample.time, 5 * kMillisecond);
  EXPECT_NEAR(sample.gyro.x(), kPi, 1e-12);
  EXPECT_EQ(sample.accel.z(), 9.80665);
  EXPECT_EQ(last("time,gx,gy,gz,ax,ay,az\n0,0,0,0,0,0,9\n0.01,0,0,0,0,0,9\n").time,
            10 * kMillisecond);
}

TEST(ImuTable, ReadsDatesARowOfUnitsAndPx4sHeadings) {
  Scratch scratch;
  const auto last = [&](const std::string& text) {
    return openLog(scratch.write("a.csv", text))->readImu(0, kMaxTime).at(1);
  };
  const ImuSample dated = last(
      "time,gx,gy,gz,ax,ay,az\n2024-02-29 "
      "23:59:59.99,1,2,3,4,5,6\n2024-03-01T02:00:00.000000001+02:00,1,2,3,4,5,6\n");
  EXPECT_EQ(dated.time, 1'709'251'200 * kSecond + 1);
  const ImuSample units = last(
      "time;gx;gy;gz;ax;ay;az\n(ms);(deg/s);(deg/s);(deg/"
      "s);(g);(g);(g)\n0;180;0;0;0;0;1\n5;180;0;0;0;0;1\n");
  EXPECT_EQ(units.time, 5 * kMillisecond);
  EXPECT_NEAR(units.gyro.x() + units.accel.z(), kPi + 9.80665, 1e-12);
  std::string table =
      "timestamp,gyro_rad[0],gyro_rad[1],gyro_rad[2],gyro_integral_dt,accelerometer_m_s2[0],"
      "accelerometer_m_s2[1],accelerometer_m_s2[2]\n";
  for (int i = 0; i < 10; ++i) table += fmt::format("{},1,2,3,5000,4,5,6\n", 86'647'203 + 5000 * i);
  const ImuSample px4 = last(table);
  EXPECT_EQ(px4.time, 86'652'203'000);
  EXPECT_EQ(px4.accel, Vector3d(4, 5, 6));
}

TEST(ImuTable, FindsTheUnitOfItsStampsOrSaysThatItGuessed) {
  Scratch scratch;
  const auto check = [&](const char* heading, const char* first, const char* second,
                         Nanoseconds period, bool told) {
    const std::shared_ptr<const Log> log = openLog(
        scratch.write("a.csv", fmt::format("{},gx,gy,gz,ax,ay,az\n{},0,0,0,0,0,9\n{},0,0,0,0,0,9\n",
                                           heading, first, second)));
    EXPECT_EQ(log->index().streams.at(0).last - log->index().streams[0].first, period)
        << heading << first;
    EXPECT_EQ(log->index().notices.size(), told ? 1 : 0) << heading << first;
  };
  check("time", "1403636579758", "1403636579763", 5 * kMillisecond, false);
  check("time", "1403636579758555", "1403636579763555", 5 * kMillisecond, false);
  check("#timestamp [ns]", "1403636579758555", "1403636579763555", 5 * kMillisecond, true);
  check("#timestamp [ns]", "1403636579.758555", "1403636579.763555", 5 * kMillisecond, true);
  check("time [s]", "1403636579758555392", "1403636579763555392", 5 * kMillisecond, true);
  check("time [ns]", "10.000", "10.005", 5 * kMillisecond, true);
  // Nanoseconds since a start can be as large as a Unix time in another unit.
  check("#timestamp [ns]", "1403636579758", "1403636704758", 125'000, false);
  check("time", "1403636579758555", "1403636584758555", 5 * kMillisecond, false);
}

TEST(ImuTable, ReadsGzipInAnyOrderAndUpToWhereItIsCut) {
  Scratch scratch;
  std::string text = "time [s],gx,gy,gz,ax,ay,az\n";
  for (int i = 0; i < 9000; ++i) text += fmt::format("{:.2f},{},0,0,0,0,9.81\n", 0.01 * i, i);
  ASSERT_EQ(std::system(fmt::format("gzip '{}'", scratch.write("a.csv", text)).c_str()), 0);
  const std::shared_ptr<const Log> log = openLog(scratch / "a.csv.gz");
  for (const int second : {80, 3})
    EXPECT_EQ(log->readImu(second * kSecond, kMaxTime).front().gyro.x(), 100.0 * second);
  EXPECT_TRUE(log->index().notices.empty());

  std::string bytes = readText(scratch / "a.csv.gz");
  const std::shared_ptr<const Log> cut =
      openLog(scratch.write("cut.csv.gz", bytes.substr(0, bytes.size() / 2)));
  EXPECT_THAT(cut->index().notices.back().text(), HasSubstr("cut short"));
  EXPECT_GT(cut->index().streams[0].count, 3000);
  EXPECT_EQ(cut->readImu(0, kMaxTime).back().accel.z(), 9.81);
  bytes[bytes.size() - 6] ^= 1;
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(scratch.write("bad.csv.gz", bytes)); }),
              HasSubstr("damaged"));
}

TEST(CornerTable, GathersTheRowsOfEachTimeAndSkipsWhatCannotBe) {
  Scratch scratch;
  scratch.write("cam0/corners.csv",
                "#timestamp [ns],corner id,u [px],v [px]\n10,7,1.5,2\n10,3,300,40.25\n10,3,5,5\n"
                "10,2.5,5,5\n20,0,9,199.5\n20,1,1e9,0\n20,2,8,8\n");
  const std::shared_ptr<const Log> log = openLog(scratch.path());
  const CameraStream& stream = log->index().cameras.at(0);
  EXPECT_EQ(stream.times, (std::vector<Nanoseconds>{10, 20}));
  EXPECT_EQ(std::tuple(stream.width, stream.height, stream.has_images),
            std::tuple(301, 200, false));
  ASSERT_EQ(log->readCorners(0, 0).size(), 2);
  EXPECT_EQ(log->readCorners(0, 0)[0].id, 3);
  EXPECT_EQ(log->readCorners(0, 0)[0].pixel, Vector2d(300.0, 40.25));
  EXPECT_EQ(log->readCorners(0, 1).size(), 2);
  EXPECT_EQ(log->index().notices.size(), 2);
  EXPECT_THAT(errorOf([&] { std::ignore = log->readImage(0, 0); }), HasSubstr("no image"));
}

}  // namespace
}  // namespace boresight::test
