#include <fmt/core.h>

#include "io/log/playback.h"
#include "io/log/stream_choice.h"
#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/recordings.h"

namespace boresight::test {
namespace {

constexpr int kBagSteps = 60;
constexpr Serialisation kRos1 = Serialisation::kRos1;
constexpr Serialisation kCdr = Serialisation::kCdr;

struct Container {
  const char* name;
  bool survives_cuts;  ///< A compressed block that has lost its end gives nothing.
  std::string (*make)(Scratch&);
};

template <Compression Kind>
std::string ros1Bytes(Scratch& scratch) {
  writeRos1Bag(scratch / "made", everySensor(kRos1, kBagSteps), Kind);
  return readText(scratch / "made");
}
template <Compression Kind, std::size_t ChunkSize = 4000>
std::string mcapBytes(Scratch& /*scratch*/) {
  return mcapOf(everySensor(kCdr, kBagSteps), Kind, ChunkSize);
}
std::string sqliteBytes(Scratch& scratch) {
  writeSqliteBag(scratch / "made", everySensor(kCdr, kBagSteps));
  return readText(scratch / "made");
}
std::string sqlitePackedMessages(Scratch& scratch) {
  Messages messages = everySensor(kCdr, kBagSteps);
  for (RecordedMessage& message : messages)
    message.bytes = bench::pack(Compression::kZstd, message.bytes);
  writeSqliteBag(scratch / "made", messages);
  return readText(scratch / "made");
}

constexpr std::array<Container, 11> kContainers{
    {{"ros1", true, ros1Bytes<Compression::kNone>},
     {"ros1_bz2", true, ros1Bytes<Compression::kBz2>},
     {"ros1_lz4", true, ros1Bytes<Compression::kLz4>},
     {"mcap", true, mcapBytes<Compression::kNone>},
     {"mcap_unchunked", true, mcapBytes<Compression::kNone, 0>},
     {"mcap_lz4", true, mcapBytes<Compression::kLz4>},
     {"mcap_zstd", true, mcapBytes<Compression::kZstd>},
     {"mcap_in_zstd", false,
      [](Scratch& scratch) {
        return bench::pack(Compression::kZstd, mcapBytes<Compression::kNone>(scratch));
      }},
     {"sqlite", true, sqliteBytes},
     {"sqlite_zstd_messages", true, sqlitePackedMessages},
     {"sqlite_in_zstd", false,
      [](Scratch& scratch) { return bench::pack(Compression::kZstd, sqliteBytes(scratch)); }}}};

std::string noticesOf(const Log& log) { return linesOfFindings(log.index().notices); }

/// Every image that is there must be the one of its time. Returns how many there are.
std::size_t checkImages(const Log& log) {
  const std::vector<Nanoseconds>& times = log.index().cameras.at(0).times;
  for (std::size_t i = times.size(); i-- > 0;) {
    const auto step = static_cast<std::uint16_t>((times[i] - kRecordingStart) / (kSecond / 10));
    EXPECT_THAT(log.readImage(0, i).pixels, ::testing::Each(step + 1));
  }
  return times.size();
}

class EachContainer : public ::testing::TestWithParam<Container> {
 protected:
  Scratch scratch;
  std::string bytes = GetParam().make(scratch);
};

TEST_P(EachContainer, HoldsEverySensorByItsHeaderStamps) {
  const std::shared_ptr<const Log> log = openLog(scratch.write("vol d'été #1?.dat", bytes));
  EXPECT_EQ(noticesOf(*log), "");
  EXPECT_EQ(checkImages(*log), kBagSteps);
  const Camera& camera = log->index().rig.cameras.at(0);
  EXPECT_EQ(camera.name, "cam");
  EXPECT_EQ(camera.lens.value().parameters(),
            (std::vector{20.0, 21.0, 7.5, 8.0, -0.1, 0.01, 0.001, 0.002}));
  const auto read = [&](StreamKind kind) {
    return log->read(kind, kRecordingStart + kSecond / 10, kRecordingStart + 3 * kSecond / 10);
  };
  const std::vector<ImuSample> imu = read(StreamKind::kImu).imu;
  ASSERT_EQ(imu.size(), 2);
  EXPECT_EQ(imu[1].time, kRecordingStart + kSecond / 5);
  EXPECT_EQ(imu[1].gyro, Vector3d(2, 2, 3));
  EXPECT_EQ(imu[1].accel, Vector3d(4, 5, 6));
  EXPECT_DOUBLE_EQ(read(StreamKind::kAttitude).attitudes.at(0).world_from_imu.z(), 0.6);
  EXPECT_FALSE(read(StreamKind::kRange).ranges.at(0).range_m);
  EXPECT_EQ(read(StreamKind::kRange).ranges.at(1).range_m, 2.5);
  EXPECT_EQ(read(StreamKind::kBarometer).pressures.at(1).pressure_pa, 101323.0);
  const std::vector<GnssSample> fixes = read(StreamKind::kGnss).fixes;
  EXPECT_TRUE(!fixes.at(0).has_fix && fixes.at(1).has_fix);
  EXPECT_EQ(Vector3d(fixes[1].latitude_deg, fixes[1].longitude_deg, fixes[1].altitude_m),
            Vector3d(47.5, 8.5, 402));
  const Pose pose = read(StreamKind::kGroundTruth).poses.at(1).world_from_body;
  EXPECT_EQ(pose.translation, Vector3d(2, -2, 3));
  EXPECT_DOUBLE_EQ(pose.rotation.x(), 0.6);
}

TEST_P(EachContainer, CutAnywhereItOpensUpToItsLastWholeMessage) {
  std::size_t before = 0;
  for (std::size_t tenths = 2; tenths < 10 && GetParam().survives_cuts; ++tenths) {
    const std::string cut = bytes.substr(0, bytes.size() * tenths / 10 + 7);
    const std::shared_ptr<const Log> log = openLog(scratch.write("cut", cut));
    const std::size_t images = checkImages(*log);
    EXPECT_GE(images, before);
    EXPECT_GE(images + 8, kBagSteps * tenths / 10);
    EXPECT_THAT(noticesOf(*log), HasSubstr("cut short"));
    before = images;
    // A power loss may leave the file its length, with zeros for what was not written.
    const std::size_t blocks = cut.size() / 512 * 512;
    const std::shared_ptr<const Log> zeroed = openLog(
        scratch.write("zeroed", cut.substr(0, blocks) + std::string(bytes.size() - blocks, '\0')));
    EXPECT_GE(checkImages(*zeroed) + 4, images);
    EXPECT_THAT(noticesOf(*zeroed), HasSubstr("cut short"));
  }
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(scratch.write("stub", bytes.substr(0, 30))); }),
              HasSubstr("stub"));
}

INSTANTIATE_TEST_SUITE_P(Bags, EachContainer, ::testing::ValuesIn(kContainers),
                         [](const auto& each) { return each.param.name; });

TEST(Bags, ACrashedRecorderLosesNoWholeMessage) {
  Scratch scratch;
  for (const Compression compression : {Compression::kNone, Compression::kLz4}) {
    bench::Ros1BagWriter writer(scratch / "flight.bag.active", compression, 50'000);
    for (const RecordedMessage& message : everySensor(kRos1, kBagSteps)) writer.write(message);
    writer.crash();
    const std::shared_ptr<const Log> log = openLog(scratch / "flight.bag.active");
    EXPECT_EQ(checkImages(*log), kBagSteps);
    EXPECT_THAT(noticesOf(*log), HasSubstr("last whole message, 5.92 s after its first"));
  }
  // One byte short of an image's end, and at it.
  const Messages messages = everySensor(kRos1, 3);
  writeRos1Bag(scratch / "whole.bag", messages);
  const std::string bytes = readText(scratch / "whole.bag");
  const std::size_t end = bytes.find(std::string(256, '\3')) + 256;
  EXPECT_EQ(checkImages(*openLog(scratch.write("short.bag", bytes.substr(0, end - 1)))), 2);
  EXPECT_EQ(checkImages(*openLog(scratch.write("just.bag", bytes.substr(0, end)))), 3);
  EXPECT_THAT(noticesOf(*openLog(scratch.write("index.bag", bytes.substr(0, bytes.size() - 5)))),
              HasSubstr("no message is lost"));
}

TEST(Bags, AWriteAheadLogIsReadAndLeftAsItIs) {
  const Scratch scratch;
  writeSqliteBag(scratch / "flight_0.db3", everySensor(kCdr, kBagSteps), true);
  const std::string journal = readText(scratch / "flight_0.db3-wal");
  EXPECT_EQ(checkImages(*openLog(scratch.path())), kBagSteps);
  EXPECT_EQ(readText(scratch / "flight_0.db3-wal"), journal);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path()), {}), 2);
}

TEST(Bags, DamageCostsOnlyItsChunk) {
  Scratch scratch;
  for (std::string bytes :
       {ros1Bytes<Compression::kBz2>(scratch), ros1Bytes<Compression::kNone>(scratch),
        mcapBytes<Compression::kZstd>(scratch)}) {
    bytes.replace(bytes.size() / 3, 700, 700, '\xEE');
    const std::shared_ptr<const Log> log = openLog(scratch.write("damaged", bytes));
    EXPECT_THAT(noticesOf(*log), HasSubstr("are lost"));
    EXPECT_GE(log->index().cameras.at(0).times.size(), kBagSteps - 12);
    EXPECT_EQ(log->index().streams.at(0).last, kRecordingStart + (kBagSteps - 1) * kSecond / 10);
  }
}

TEST(Bags, ADatabasesLostAndUncommittedRowsAreTold) {
  Scratch scratch;
  const std::string bytes = sqliteBytes(scratch);
  const std::shared_ptr<const Log> holed = openLog(scratch.write(
      "holed", std::string(bytes).replace(bytes.size() / 1024 * 512, 8192, 8192, '\0')));
  EXPECT_THAT(noticesOf(*holed), AllOf(HasSubstr("of its 421 messages are lost"),
                                       ::testing::Not(HasSubstr("cut short"))));
  // The header's count of pages is raised when rows are committed.
  const std::shared_ptr<const Log> killed = openLog(
      scratch.write("killed", std::string(bytes).replace(28, 4, std::string("\0\0\0\x20", 4))));
  EXPECT_EQ(checkImages(*killed), kBagSteps);
  EXPECT_THAT(noticesOf(*killed), HasSubstr("cut short"));
}

TEST(Bags, CamerasNumberedFromOneKeepTheirOrderAndGapsAreTold) {
  const Scratch scratch;
  Messages messages;
  for (const int step : {0, 1, 2, 3, 50, 51}) {
    for (const char* topic : {"/cam1/image_raw", "/cam2/image_raw"})
      messages.push_back(rawImage(kRos1, topic, kRecordingStart + step * kSecond / 10, "mono8",
                                  {16, 16, 16}, std::string(256, topic[4])));
  }
  writeRos1Bag(scratch / "a.bag", messages);
  const std::shared_ptr<const Log> log = openLog(scratch / "a.bag");
  EXPECT_THAT(noticesOf(*log), HasSubstr("no message for 4.70 s, from 0.30 s"));
  Rig rig = log->index().rig;
  for (std::size_t i = 0; i < 2; ++i)
    std::tie(rig.cameras[i].name, rig.cameras[i].topic) = std::pair(fmt::format("cam{}", i), "");
  Findings notices;
  EXPECT_EQ(Playback(log, rig).readImage(0, 0, notices).image->pixels[0], '1');
}

/// A bag with one image on each of those topics, and a calibration with that baseline beside it.
std::shared_ptr<const Log> bagOfCameras(
    Scratch& scratch, const std::vector<std::pair<std::string, double>>& cameras) {
  Messages messages;
  for (const auto& [name, baseline_m] : cameras) {
    messages.push_back(cameraInfo(kRos1, name + "/camera_info", baseline_m));
    messages.push_back(rawImage(kRos1, name + "/image_raw", kRecordingStart, "mono8", {16, 16, 16},
                                std::string(256, 'x')));
  }
  writeRos1Bag(scratch / "cameras.bag", messages);
  return openLog(scratch / "cameras.bag");
}

TEST(Bags, CamerasPairOnlyWithinTheirDevice) {
  Scratch scratch;
  const Rig rig =
      bagOfCameras(
          scratch,
          {{"/fore/ir1", 0.0}, {"/rear/ir1", 0.0}, {"/rear/ir2", 0.05}, {"/side/ir2", 0.05}})
          ->index()
          .rig;
  EXPECT_TRUE(rig.places(rig.cameras.at(1), rig.cameras.at(2)));
  EXPECT_FALSE(rig.places(rig.cameras.at(0), rig.cameras.at(2)));
  EXPECT_FALSE(rig.places(rig.cameras.at(0), rig.cameras.at(3)));
  const Rig drivers =
      bagOfCameras(scratch, {{"/left/camera", 0.0}, {"/right/camera", 0.1}})->index().rig;
  EXPECT_TRUE(drivers.places(drivers.cameras.at(0), drivers.cameras.at(1)));
}

TEST(Bags, AMirroredBaselineIsNoticed) {
  Scratch scratch;
  const auto right_of_left_m = [&](double left_m, double right_m, std::size_t notices) {
    const std::shared_ptr<const Log> log =
        bagOfCameras(scratch, {{"/oak/left", left_m}, {"/oak/right", right_m}});
    EXPECT_EQ(std::ranges::count(log->index().notices, "mirrored_baseline", &Finding::kind),
              notices);
    const std::vector<Camera>& cameras = log->index().rig.cameras;
    return (cameras.at(0).body_from_camera.inverse() * cameras.at(1).body_from_camera)
        .translation.x();
  };
  EXPECT_NEAR(right_of_left_m(0.0, 0.09, 0), 0.09, 1e-9);
  EXPECT_NEAR(right_of_left_m(0.09, 0.0, 1), 0.09, 1e-9);
  EXPECT_NEAR(right_of_left_m(-0.09, 0.0, 0), 0.09, 1e-9);
  EXPECT_NEAR(right_of_left_m(0.0, -0.09, 1), -0.09, 1e-9);
}

TEST(Bags, DepthMapsAreNoCameras) {
  const Scratch scratch;
  Messages messages;
  for (const char* topic :
       {"/oak/stereo/image_raw", "/device_0/sensor_0/Depth_0/image/data", "/zed/disparity/image",
        "/stereo/left/image_raw", "/depth_camera/ir/image"})
    messages.push_back(
        rawImage(kRos1, topic, kRecordingStart, "16UC1", {16, 16, 32}, std::string(512, 'x')));
  writeRos1Bag(scratch / "a.bag", messages);
  EXPECT_THAT(openLog(scratch / "a.bag")->index().rig.cameraNames(),
              ::testing::ElementsAre("depth_camera_ir", "stereo_left"));
}

TEST(Bags, AGyroscopeAndAnAccelerometerOnTwoTopicsAreOneImu) {
  // The accelerometer reads its own time, and the faster one also vibrates at the gyroscope's rate.
  for (const Nanoseconds accel_step : {16 * kMillisecond, kMillisecond}) {
    const Scratch scratch;
    Messages messages;
    const auto add = [&](const char* topic, Nanoseconds time, double rate, double force) {
      const std::vector<double> covariance(9, 0.0);
      MessageWriter message(kRos1, kRecordingStart + time);
      message.reals({0, 0, 0, 0}).reals(covariance).reals({rate, 0, 0}).reals(covariance);
      messages.push_back({topic, "sensor_msgs/Imu", kRecordingStart + time,
                          message.reals({0, 0, force}).reals(covariance).bytes()});
    };
    for (Nanoseconds time = 0; time <= 2 * kSecond; time += kMillisecond) {
      const double vibration =
          accel_step == kMillisecond ? std::cos(2.0 * kPi * 200.0 * toSeconds(time)) : 0.0;
      const bool lost = time > kSecond && time < 1200 * kMillisecond;
      if (time % (5 * kMillisecond) == 0) add("/d435/gyro/sample", time, 0.5, 0.0);
      if (time % accel_step == 0 && !lost)
        add("/d435/accel/sample", time, 0.0, 9.0 + toSeconds(time) + vibration);
    }
    writeRos1Bag(scratch / "a.bag", messages);
    const std::shared_ptr<const Log> log = openLog(scratch / "a.bag");
    ASSERT_EQ(log->index().streams.size(), 1);
    const std::vector<ImuSample> samples =
        log->readImu(kRecordingStart + kSecond / 10, kRecordingStart + kSecond * 9 / 10);
    ASSERT_EQ(samples.size(), 160);
    for (const ImuSample& sample : samples) {
      EXPECT_EQ(sample.gyro.x(), 0.5);
      EXPECT_NEAR(sample.accel.z(), 9.0 + toSeconds(sample.time - kRecordingStart), 0.05);
    }
    EXPECT_TRUE(
        log->readImu(kRecordingStart + 1020 * kMillisecond, kRecordingStart + 1180 * kMillisecond)
            .empty());
  }
}

TEST(Bags, SizesPastTheLimitsAreRefusedBeforeAnyAllocation) {
  Scratch scratch;
  const std::string bytes = mcapOf(everySensor(kCdr, 2), Compression::kZstd, 100'000);
  const auto stating = [&](std::uint64_t size) {
    const std::string changed =
        std::string(bytes).replace(bytes.find("zstd") - 16, 8, bytesOf(size));
    return errorOf([&] { std::ignore = openLog(scratch.write("bomb.mcap", changed)); });
  };
  EXPECT_THAT(stating(std::uint64_t{1} << 50U), HasSubstr("past the limit of 512.0 MB"));
  EXPECT_THAT(stating(100), HasSubstr("unpacks to more than 100 bytes"));
  Messages cameras;
  for (int i = 0; i < 33; ++i)
    cameras.push_back(rawImage(kRos1, fmt::format("/c{}", i), 1, "mono8", {1, 1, 1}, "x"));
  writeRos1Bag(scratch / "many.bag", cameras);
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(scratch / "many.bag"); }),
              HasSubstr("limit of 32 cameras"));
  writeRos1Bag(scratch / "huge.bag",
               {rawImage(kRos1, "/cam", 1, "mono8", {60000, 60000, 60000}, "x")});
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(scratch / "huge.bag"); }),
              HasSubstr("limits of 16384 a side and 64 megapixels"));
}

TEST(Bags, SplitPartsAreOneLog) {
  Scratch scratch;
  const Messages all = everySensor(kCdr, 12);
  std::string metadata = "rosbag2_bagfile_information:\n  relative_file_paths:\n";
  for (std::ptrdiff_t part = 0; part < 12; ++part) {
    scratch.write(fmt::format("bag/flight_{}.mcap", part),
                  mcapOf({all.begin() + 1 + 7 * part, all.begin() + 8 + 7 * part}));
    metadata += fmt::format("  - old_name/flight_{}.mcap\n", part);
  }
  EXPECT_EQ(checkImages(*openLog(scratch / "bag")), 12);
  scratch.write("bag/metadata.yaml", metadata);
  std::filesystem::remove(scratch / "bag/flight_4.mcap");
  const std::shared_ptr<const Log> log = openLog(scratch / "bag/metadata.yaml");
  EXPECT_EQ(checkImages(*log), 11);
  EXPECT_THAT(noticesOf(*log), HasSubstr("'flight_4' is missing"));
  std::filesystem::remove(scratch / "bag/metadata.yaml");
  EXPECT_THAT(noticesOf(*openLog(scratch / "bag")), HasSubstr("part 4 is missing"));
  scratch.write("bag/another.mcap", mcapOf(all));
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(scratch / "bag"); }),
              HasSubstr("not parts of one"));
}

TEST(Bags, StreamsBindByTopicOrByChoice) {
  const Scratch scratch;
  Messages messages = everySensor(kRos1, 5);
  for (RecordedMessage message : everySensor(kRos1, 3)) {
    if (message.topic == "/cam/camera_info") message = cameraInfo(kRos1, message.topic, 0.25);
    message.topic.insert(0, message.topic == "/odom" ? "/vicon" : "/right");
    messages.push_back(message);
  }
  messages.push_back(rawImage(kRos1, "/cam/depth/image_raw", 1, "16UC1", {1, 1, 2}, "xx"));
  writeRos1Bag(scratch / "two.bag", messages);
  const std::shared_ptr<const Log> log = openLog(scratch / "two.bag");
  EXPECT_THAT(noticesOf(*log), HasSubstr("depth maps"));
  EXPECT_EQ(log->index().find(StreamKind::kGroundTruth)->name, "/vicon/odom");
  Rig rig = log->index().rig;
  ASSERT_EQ(rig.cameraNames(), (std::vector<std::string>{"cam", "right_cam"}));
  EXPECT_TRUE(rig.places(rig.cameras[0], rig.cameras[1]));
  EXPECT_TRUE(rig.cameras[1].body_from_camera.translation.isApprox(Vector3d(0.25, 0, 0)));

  rig.cameras.resize(1);
  rig.cameras[0].topic = "right/cam/image_raw/compressed";
  rig.imu = Imu{"right/imu", 10.0, {}};
  const Playback bound(log, rig);
  EXPECT_EQ(bound.frameCount(), 3);
  EXPECT_EQ(bound.log().readImu(0, kMaxTime).size(), 3);
  const std::vector<std::string> choice{"/imu"};
  EXPECT_EQ(Playback(chooseStreams(log, choice), rig).log().readImu(0, kMaxTime).size(), 5);
  EXPECT_THAT(noticesOf(*bindStreams(log, {})),
              HasSubstr("/imu is taken as the IMU; you may choose /right/imu"));
  EXPECT_THAT(errorOf([&] { std::ignore = chooseStreams(log, std::vector<std::string>{"/gyro"}); }),
              HasSubstr("/right/imu"));
}

TEST(Bags, AnotherProgramsDatabaseDoesNotHideAFolderOfImages) {
  Scratch scratch;
  scratch.write("shots/database.db", sqliteBytes(scratch));
  scratch.write("shots/1.pgm", "P5 1 1 255\nx");
  EXPECT_EQ(openLog(scratch / "shots")->index().streams.size(), 1);
}

TEST(Bags, OpeningCanBeCancelled) {
  Scratch scratch;
  const std::string file = scratch.write(
      "packed", bench::pack(Compression::kLz4, mcapBytes<Compression::kNone>(scratch)));
  EXPECT_EQ(checkImages(*openLog(file)), kBagSteps);
  EXPECT_THROW(std::ignore = openLog(
                   file, [](const std::string&, double) { throw std::range_error("stop"); }),
               std::range_error);
}

TEST(Bags, RealFilesOpenOrAreDeclinedForWhatTheyLack) {
  SKIP_WITHOUT_REAL_DATA();
  const auto counts = [](const char* name) {
    std::string text;
    const std::shared_ptr<const Log> log = openLog(realData("formats") / name);
    for (const Stream& stream : log->index().streams)
      text += fmt::format("{} {}, ", kStreamKindNames[stream.kind], stream.count);
    for (std::size_t i = 0; i < log->index().cameras.size(); ++i)
      EXPECT_GT(log->readImage(i, 0).width, 0);
    return text;
  };
  EXPECT_THAT(counts("ros1_bag/cam_imu_info_none.bag"),
              AllOf(HasSubstr("camera 10, imu 35"), HasSubstr("ground_truth 42")));
  EXPECT_THAT(counts("ros1_bag/imu_odom_bz2.bag"), HasSubstr("imu 3061, ground_truth 3060"));
  EXPECT_EQ(counts("ros1_bag/spot_compressed_none.bag"), "camera 1, camera 1, camera 1, ");
  EXPECT_EQ(counts("mcap/ros1_dvs_images_zstd.mcap"), "camera 4, camera 3, ");
  EXPECT_THAT(counts("mcap/ros2_all_sensor_msgs.mcap"),
              HasSubstr("range 10, barometer 10, gnss 1"));
  EXPECT_EQ(counts("mcap/bagel_pressure"), "barometer 7, ");
  EXPECT_EQ(counts("ros2_db3/ait_range"), "range 2, ");
  EXPECT_EQ(counts("ros2_db3/plotjuggler_imu"), "imu 1565, ");
  for (const auto& [name, reason] : {std::pair("ros1_bag/other_types_lz4.bag", "rosgraph_msgs/Log"),
                                     {"mcap/bagel_file_zstd", "rcl_interfaces/msg/Log"},
                                     {"ros2_db3/bagel_split", "std_msgs/msg/String"}})
    EXPECT_THAT(errorOf([&, file = name] { counts(file); }), HasSubstr(reason));
  for (const auto& entry :
       std::filesystem::directory_iterator(realData("formats/mcap_conformance"))) {
    if (entry.path().extension() != ".mcap") continue;
    const bool has_messages = entry.path().stem().string().find("Message") != std::string::npos;
    EXPECT_THAT(errorOf([&] { std::ignore = openLog(entry.path()); }),
                HasSubstr(has_messages ? "only 'example' of type 'Example'. Open"
                                       : "it holds no messages. Open"));
  }
}

}  // namespace
}  // namespace boresight::test
