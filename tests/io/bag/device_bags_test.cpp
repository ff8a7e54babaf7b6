#include <fmt/core.h>

#include "core/rig/overlay.h"
#include "io/log/stream_choice.h"
#include "io/open/open_log.h"
#include "tests/support/devices.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

class DeviceBag : public ::testing::Test {
 protected:
  static constexpr Serialisation kRos2 = Serialisation::kCdr;

  std::shared_ptr<const Log> open(const Messages& messages) {
    return openLog(scratch.write("a.mcap", mcapOf(messages)));
  }
  static RecordedMessage imuIn(const std::string& topic, const std::string& frame) {
    return imuInFrame(kRos2, topic, frame, kRecordingStart, Vector3d::UnitX(), Vector3d::UnitZ());
  }

  Scratch scratch;
};

TEST_F(DeviceBag, StaticTransformsPlaceCamerasAndRangeFindersAgainstTheImu) {
  Random random(3);
  const Pose imu = randomPose(random);
  const Pose link = randomPose(random);
  const Pose optical = randomPose(random);
  const Pose left = randomPose(random);
  const Pose down{expRotation({0.0, 0.5 * kPi, 0.0}), {0.0, 0.0, -0.1}};
  const auto range = [](const char* name) {
    return RecordedMessage{std::string("/").append(name), "sensor_msgs/Range", 1,
                           MessageWriter(kRos2, kRecordingStart, name)
                               .put(true)
                               .put(0.1F)
                               .put(0.2F)
                               .put(40.0F)
                               .put(2.5F)
                               .bytes()};
  };
  const auto log =
      open({staticTransforms(kRos2, {{"base_link", "imu", imu}, {"/base_link", "nose_link", link}}),
            staticTransforms(kRos2, {{"nose_link", "nose_optical", optical},
                                     {"base_link", "left_optical", left},
                                     {"base_link", "ahead", {}},
                                     {"base_link", "below", down}}),
            imageInFrame(kRos2, "/nose/image_raw", "nose_link"),
            imageInFrame(kRos2, "/left/image_raw", "left_optical"),
            imageInFrame(kRos2, "/right/image_raw", "left_optical"),
            cameraInfo(kRos2, "/left/camera_info"), cameraInfo(kRos2, "/right/camera_info", 0.1),
            imuIn("/a/imu", "imu"), imuIn("/b/imu", "other"), range("ahead"), range("below")});
  const Rig& rig = log->index().rig;
  ASSERT_EQ(rig.body, BodyFrame::kImu);
  EXPECT_LT(distance(rig.cameras.at(0).body_from_camera, imu.inverse() * left), 1e-9);
  EXPECT_LT(distance(rig.cameras.at(1).body_from_camera, imu.inverse() * link * optical), 1e-9);
  EXPECT_LT(distance(rig.cameras.at(2).body_from_camera,
                     imu.inverse() * left * Pose{Quaterniond::Identity(), {0.1, 0.0, 0.0}}),
            1e-9);
  EXPECT_EQ(log->index().find(StreamKind::kRange)->name, "/below");
  EXPECT_TRUE((imu * rig.body_from_range_finder.value() * Vector3d::UnitZ())
                  .isApprox(Vector3d(0.0, 0.0, -1.1)));

  // A lens from a file takes the place that the transforms give its camera.
  Rig lens_only{
      .cameras = {rig.cameras[0]}, .body = BodyFrame::kCameras, .imu = {}, .overlaps = {}};
  lens_only.cameras[0].topic = "/nose/image_raw";
  lens_only.cameras[0].body_from_camera = {};
  EXPECT_LT(distance(layOver(rig, lens_only).cameras.at(0).body_from_camera,
                     rig.cameras[1].body_from_camera),
            1e-9);
  EXPECT_EQ(chooseStreams(log, std::vector<std::string>{"/b/imu"})->index().rig.body,
            BodyFrame::kCameras);
}

TEST_F(DeviceBag, AFrameThatCannotBeTrustedPlacesNothing) {
  const RecordedMessage tree = staticTransforms(
      kRos2, {{"imu", "camera_link", {}}, {"imu", "camera", {}}, {"a", "b", {}}, {"b", "a", {}}});
  for (const char* frame : {"camera_link", "a", "nowhere"})
    EXPECT_EQ(open({tree, imuIn("/imu", "imu"), imageInFrame(kRos2, "/cam/image", frame)})
                  ->index()
                  .rig.body,
              BodyFrame::kCameras)
        << frame;
  const Rig shared = open({tree, imuIn("/imu", "imu"), imageInFrame(kRos2, "/a/image", "camera"),
                           imageInFrame(kRos2, "/b/image", "camera")})
                         ->index()
                         .rig;
  EXPECT_FALSE(shared.places(shared.cameras.at(0), shared.cameras.at(1)));
}

TEST_F(DeviceBag, TheRealSenseViewersStreamsAreOneCalibratedRig) {
  Messages messages;
  const auto place = [&](const std::string& stream, const Vector3d& stream_from_depth) {
    messages.push_back({stream + "/tf/0", "geometry_msgs/Transform", 1,
                        MessageWriter(Serialisation::kRos1)
                            .pose({Quaterniond::Identity(), stream_from_depth})
                            .bytes()});
  };
  for (const auto& [number, model] : {std::pair(1, "Brown Conrady"), {2, "Kannala Brandt4"}}) {
    const std::string stream = fmt::format("/device_0/sensor_0/Infrared_{}", number);
    MessageWriter info(Serialisation::kRos1, 0, "");
    info.put(16U)
        .put(16U)
        .text(model)
        .put(5U)
        .reals({0.01, 0, 0, 0, 0, 20, 0, 7.5, 0, 21, 8, 0, 0, 1})
        .reals(std::vector<double>(21 + 4));
    messages.push_back({stream + "/info/camera_info", "sensor_msgs/CameraInfo", 1, info.bytes()});
    messages.push_back(imageInFrame(Serialisation::kRos1, stream + "/image/data", "1"));
    place(stream, {-0.05 * (number - 1), 0.0, 0.0});
  }
  place("/device_0/sensor_2/Gyro_0", {0.005, -0.005, 0.012});
  for (const Nanoseconds time : {kRecordingStart, kRecordingStart + kMillisecond}) {
    messages.push_back(imuInFrame(Serialisation::kRos1, "/device_0/sensor_2/Gyro_0/imu/data", "1",
                                  time, Vector3d::UnitX(), Vector3d::Zero()));
    messages.push_back(imuInFrame(Serialisation::kRos1, "/device_0/sensor_2/Accel_0/imu/data", "1",
                                  time, Vector3d::Zero(), Vector3d::UnitY()));
  }
  writeRos1Bag(scratch / "a.bag", messages);
  const Rig rig = openLog(scratch / "a.bag")->index().rig;
  EXPECT_EQ(rig.body, BodyFrame::kImu);
  EXPECT_EQ(rig.cameras.at(0).lens.value().model(), LensModel::kRadtan);
  EXPECT_EQ(rig.cameras.at(1).lens.value().model(), LensModel::kKb4);
  EXPECT_TRUE(rig.cameras[1].body_from_camera.translation.isApprox(Vector3d(0.055, -0.005, 0.012)));
}

TEST_F(DeviceBag, Px4sMessagesAreReadInTheLayoutOfTheirRelease) {
  for (const int release : {14, 16}) {
    const auto log = open(px4Messages(release, kRecordingStart));
    const auto all = [&](StreamKind kind) { return log->read(kind, 0, kMaxTime); };
    EXPECT_EQ(all(StreamKind::kImu).imu.at(0).time, kRecordingStart);
    EXPECT_EQ(all(StreamKind::kImu).imu.at(0).accel, Vector3d(1.0, 2.0, -9.5));
    EXPECT_EQ(all(StreamKind::kRange).ranges.at(0).range_m, 2.5);
    EXPECT_EQ(all(StreamKind::kBarometer).pressures.at(0).pressure_pa, 96'000.0);
    EXPECT_EQ(all(StreamKind::kBarometer).pressures.at(0).time, kRecordingStart - 2 * kMillisecond);
    EXPECT_TRUE((all(StreamKind::kAttitude).attitudes.at(0).world_from_imu * Vector3d::UnitX())
                    .isApprox(Vector3d::UnitY()));
    const GnssSample fix = all(StreamKind::kGnss).fixes.at(0);
    EXPECT_EQ(fix.time, kRecordingStart);
    EXPECT_TRUE(fix.has_fix && Vector3d(fix.latitude_deg, fix.longitude_deg, fix.altitude_m)
                                   .isApprox(Vector3d(47.5, 8.5, 400.5)));
    EXPECT_EQ(fix.velocity, Vector3d(4.0, 3.0, 1.0));
  }
}

TEST_F(DeviceBag, Px4sNewerFixNeedsItsDefinitionAndItsAttitudeIsOfNoOtherImu) {
  Messages messages{px4NestedFix(kRecordingStart), px4Messages(16, kRecordingStart).at(2),
                    imuIn("/camera/imu", "")};
  const auto log = open(messages);
  EXPECT_EQ(log->read(StreamKind::kGnss, 0, kMaxTime).fixes.at(0).altitude_m, 400.5);
  EXPECT_TRUE(log->read(StreamKind::kAttitude, 0, kMaxTime).attitudes.empty());
  messages[0].definition.clear();
  EXPECT_THAT(linesOfFindings(open(messages)->index().notices),
              HasSubstr("does not define its message"));
}

TEST_F(DeviceBag, DepthAloneDoesNotMakeACameraThermal) {
  const auto modality = [&](const std::string& topic, const std::string& encoding,
                            std::uint32_t channels, int least, int step) {
    std::string data;
    for (std::uint32_t i = 0; i < 256 * channels; ++i)
      data += bytesOf(static_cast<std::uint16_t>(least + step * (i / channels)));
    return open({rawImage(kRos2, topic, 1, encoding, {16, 16, 32 * channels}, data)})
        ->index()
        .rig.cameras.at(0)
        .modality;
  };
  EXPECT_EQ(modality("/cam/image", "mono16", 1, 21'000, 4), Modality::kThermal);
  EXPECT_EQ(modality("/cam/image", "16SC1", 1, -300, 4), Modality::kThermal);
  EXPECT_EQ(modality("/cam/image", "mono16", 1, 20, 15), Modality::kVisual);
  EXPECT_EQ(modality("/cam/image", "rgb16", 3, 21'000, 4), Modality::kVisual);
  EXPECT_EQ(modality("/cam/image", "bayer_rggb16", 1, 21'000, 4), Modality::kVisual);
  EXPECT_EQ(modality("/thermal_rig/rgb/image", "mono16", 1, 21'000, 4), Modality::kVisual);
  EXPECT_EQ(modality("/lwir/image_color", "mono8", 1, 0, 200), Modality::kThermal);
}

TEST_F(DeviceBag, APartnersFramePlacesNoCameraButADevicesOwnSideDoesNotMislead) {
  const RecordedMessage tree = staticTransforms(
      kRos2, {{"imu", "infra1_optical", {}}, {"imu", "right_rig_left_optical", {}}});
  const auto alone =
      open({tree, imuIn("/imu", "imu"), cameraInfo(kRos2, "/infra2/camera_info", 0.05),
            imageInFrame(kRos2, "/infra2/image_raw", "infra1_optical")});
  EXPECT_EQ(alone->index().rig.body, BodyFrame::kCameras);
  EXPECT_THAT(linesOfFindings(alone->index().notices), HasSubstr("may be another camera's"));
  Messages messages{tree, imuIn("/imu", "imu"),
                    imageInFrame(kRos2, "/right_rig/left/image_raw", "right_rig_left_optical")};
  EXPECT_EQ(open(messages)->index().rig.body, BodyFrame::kImu);
  messages.push_back(imageInFrame(kRos2, "/tracker/debug", ""));
  EXPECT_THAT(linesOfFindings(open(messages)->index().notices),
              HasSubstr("do not place /tracker/debug"));
}

TEST_F(DeviceBag, ANamespacesLensIsNotGivenToAnotherCameraInIt) {
  const auto log =
      open({cameraInfo(kRos2, "/cam/camera_info"), imageInFrame(kRos2, "/cam/image_raw", ""),
            imageInFrame(kRos2, "/cam/thermal_image", "")});
  EXPECT_TRUE(log->index().rig.cameras.at(0).lens);
  EXPECT_FALSE(log->index().rig.cameras.at(1).lens);
}

TEST_F(DeviceBag, TruthOfAnotherFrameIsMovedToTheImu) {
  Random random(5);
  const Pose base_from_imu = randomPose(random);
  const Pose world_from_base = randomPose(random);
  const auto log = open({staticTransforms(kRos2, {{"base_link", "imu", base_from_imu}}),
                         imuIn("/imu", "imu"),
                         {"/vicon", "geometry_msgs/TransformStamped", 1,
                          MessageWriter(kRos2, kRecordingStart, "world")
                              .text("base_link")
                              .pose(world_from_base)
                              .bytes()}});
  EXPECT_LT(distance(log->readGroundTruth(0, kMaxTime).at(0).world_from_body,
                     world_from_base * base_from_imu),
            1e-9);
}

}  // namespace
}  // namespace boresight::test
