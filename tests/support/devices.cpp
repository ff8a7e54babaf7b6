#include "tests/support/devices.h"

namespace boresight::test {
namespace {

template <std::size_t Size>
std::array<char, Size> paddedText(const std::string& text) {
  std::array<char, Size> field{};
  text.copy(field.data(), Size);
  return field;
}

std::string bigEndianBytes(std::uint32_t value, std::size_t size) {
  std::string bytes = bytesOf(value).substr(0, size);
  std::ranges::reverse(bytes);
  return bytes;
}

MessageWriter px4Start(Nanoseconds stamp) {
  return MessageWriter(Serialisation::kCdr).put<std::uint64_t>(stamp / 1000);
}

MessageWriter& putFloats(MessageWriter& message, std::initializer_list<float> values) {
  for (const float value : values) message.put(value);
  return message;
}

MessageWriter px4Fix(int release, Nanoseconds stamp) {
  // A sample time that was never set arrives as the bridge's offset.
  MessageWriter fix =
      px4Start(stamp).put<std::uint64_t>(kRecordingStart / 1000 - 600'000'000).put(7U);
  if (release == 14) {
    fix.put(475'000'000).put(85'000'000).put(400'500).put(448'000);
  } else {
    fix.reals({47.5, 8.5, 400.5, 448.0});
  }
  putFloats(fix, {0.1F, 0.1F}).put<std::uint8_t>(3);
  putFloats(fix, {1, 1, 1, 1})
      .put(90)
      .put<std::uint16_t>(1)
      .put<std::uint8_t>(1)
      .put(20)
      .put<std::uint8_t>(1);
  putFloats(fix, {5, 3, 4, -1, 0.9F}).put(true).put(0).put<std::uint64_t>(0).put<std::uint8_t>(12);
  putFloats(fix, {0, 0, 0, 0}).put<std::uint8_t>(0);
  return release == 14 ? fix : fix.put(false).put<std::uint8_t>(0);
}

}  // namespace

std::string dataFlashFormat(std::uint8_t type, std::size_t field_bytes, const std::string& name,
                            const std::string& letters, const std::string& columns) {
  return dataFlashMessage(0x80, type, static_cast<std::uint8_t>(3 + field_bytes),
                          paddedText<4>(name), paddedText<16>(letters), paddedText<64>(columns));
}

std::string dataFlashFlight() {
  using Byte = std::uint8_t;
  std::string file =
      dataFlashFormat(1, 33, "IMU", "QBffffff", "TimeUS,I,GyrX,GyrY,GyrZ,AccX,AccY,AccZ") +
      dataFlashFormat(2, 14, "ATT", "QccC", "TimeUS,Roll,Pitch,Yaw") +
      dataFlashFormat(3, 13, "BARO", "QBf", "TimeUS,I,Press") +
      dataFlashFormat(4, 40, "GPS", "QBBIHLLefff",
                      "TimeUS,I,Status,GMS,GWk,Lat,Lng,Alt,Spd,GCrs,VZ") +
      dataFlashFormat(5, 13, "RFND", "QBCBB", "TimeUS,Instance,Dist,Stat,Orient") +
      dataFlashFormat(6, 28, "PARM", "QNf", "TimeUS,Name,Value") +
      dataFlashFormat(7, 9, "NEW", "Q?", "TimeUS,Unknown");
  for (std::uint32_t step = 0; step < 10; ++step) {
    const std::uint64_t time = 10'000'000 + 100'000 * step;
    for (const Byte instance : std::array<Byte, 2>{0, 1}) {
      file += dataFlashMessage(
          1, time, instance,
          std::array{0.5F * static_cast<float>(instance), 0.25F, 0.125F, 1.0F, 2.0F, -9.5F});
      file +=
          dataFlashMessage(5, time, instance, std::uint16_t{250},
                           static_cast<Byte>(step == 1 ? 3 : 4), static_cast<Byte>(25 * instance));
    }
    file += dataFlashMessage(2, time, std::int16_t{-1000}, std::int16_t{0}, std::uint16_t{9000});
    file += dataFlashMessage(3, time, Byte{0}, 96'000.0F);
    file += dataFlashMessage(4, time, Byte{0}, Byte{3}, 18'000 + 100 * step, std::uint16_t{2300},
                             475'000'000, -85'000'000, 40'050, std::array{2.0F, 90.0F, 0.5F});
    file += dataFlashMessage(7, time, Byte{1});
  }
  for (const auto& [name, value] :
       {std::pair("GPS1_DELAY_MS", 120.0F), {"EK3_HGT_DELAY", 60.0F}, {"AHRS_TRIM_X", 0.174533F}})
    file += dataFlashMessage(6, std::uint64_t{11'000'000}, paddedText<16>(name), value);
  return file;
}

std::string flirSegments(std::uint16_t width, std::uint16_t height, const std::string& counts,
                         std::size_t segment_size) {
  // As in the cameras, the directory is big-endian and the record is not.
  const std::string record = bytesOf(std::array<std::uint16_t, 16>{2, width, height}) + counts;
  const auto entry = [](std::uint32_t type, std::size_t size) {
    return bigEndianBytes(type, 2) + std::string(10, '\0') + bigEndianBytes(128, 4) +
           bigEndianBytes(static_cast<std::uint32_t>(size), 4) + std::string(12, '\0');
  };
  const std::string file = bytesOf(paddedText<20>("FFF")) + bigEndianBytes(100, 4) +
                           bigEndianBytes(64, 4) + bigEndianBytes(2, 4) + std::string(32, '\0') +
                           entry(0x20, 0) + entry(1, record.size()) + record;
  std::string segments;
  for (std::size_t at = 0; at < file.size(); at += segment_size) {
    const std::string content = std::string("FLIR\0\1", 6) + static_cast<char>(at / segment_size) +
                                static_cast<char>((file.size() - 1) / segment_size) +
                                file.substr(at, segment_size);
    segments.append("\xFF\xE1")
        .append(bigEndianBytes(static_cast<std::uint32_t>(content.size() + 2), 2))
        .append(content);
  }
  return segments;
}

RecordedMessage staticTransforms(Serialisation serialisation,
                                 const std::vector<StaticTransform>& transforms) {
  MessageWriter message(serialisation);
  message.put(static_cast<std::uint32_t>(transforms.size()));
  for (const auto& [parent, child, pose] : transforms)
    message.header(0, parent).text(child).pose(pose);
  return {"/tf_static", "tf2_msgs/TFMessage", kRecordingStart, message.bytes()};
}

RecordedMessage imageInFrame(Serialisation serialisation, const std::string& topic,
                             const std::string& frame) {
  MessageWriter message(serialisation, kRecordingStart, frame);
  message.put(16U).put(16U).text("mono8").put(false).put(16U).data(std::string(256, 'x'));
  return {topic, "sensor_msgs/Image", kRecordingStart, message.bytes()};
}

RecordedMessage imuInFrame(Serialisation serialisation, const std::string& topic,
                           const std::string& frame, Nanoseconds stamp, const Vector3d& gyro,
                           const Vector3d& accel) {
  MessageWriter message(serialisation, stamp, frame);
  const std::vector<double> covariance(9);
  message.reals({0, 0, 0, 0}).reals(covariance).reals({gyro.begin(), gyro.end()}).reals(covariance);
  return {topic, "sensor_msgs/Imu", stamp,
          message.reals({accel.begin(), accel.end()}).reals(covariance).bytes()};
}

Messages px4Messages(int release, Nanoseconds stamp) {
  const std::uint64_t sampled_us = stamp / 1000 - 2000;
  MessageWriter imu = px4Start(stamp);
  putFloats(imu, {0.5F, 0.25F, 0.125F}).put(5000U).put(0);
  putFloats(imu, {1, 2, -9.5F}).put(5000U).put(0U);
  MessageWriter air = px4Start(stamp).put(sampled_us).put(7U).put(410.0F);
  if (release == 14) air.put(21.0F);
  putFloats(air, {96'000.0F, 1.2F, 1.2F}).put(false);
  MessageWriter attitude = px4Start(stamp).put(sampled_us);
  putFloats(attitude, {1, 0, 0, 0, 1, 0, 0, 0}).put(false);
  MessageWriter range = px4Start(stamp).put(7U);
  putFloats(range, {0.2F, 40.0F, 2.5F, 0.0F}).put<std::int8_t>(-1).put(false);
  putFloats(range, {0, 0, 0, 0, 0, 0}).put<std::uint8_t>(25);
  return {{"/fmu/out/sensor_combined", "px4_msgs/SensorCombined", stamp, imu.bytes()},
          {"/fmu/out/vehicle_air_data", "px4_msgs/VehicleAirData", stamp, air.bytes()},
          {"/fmu/out/vehicle_attitude", "px4_msgs/VehicleAttitude", stamp, attitude.bytes()},
          {"/fmu/out/distance_sensor", "px4_msgs/DistanceSensor", stamp, range.bytes()},
          {"/fmu/out/vehicle_gps_position", "px4_msgs/SensorGps", stamp,
           px4Fix(release, stamp).bytes()}};
}

RecordedMessage px4NestedFix(Nanoseconds stamp) {
  MessageWriter fix = px4Start(stamp).put(true);
  fix.put<std::uint64_t>(1).put<std::uint8_t>(3).reals({47.5, 8.5}).put(400.5F);
  return {
      "/fmu/out/vehicle_gnss", "px4_msgs/VehicleGnss", stamp, fix.bytes(),
      "# The fix = the receiver's\nuint64 timestamp # [us]\nbool selected\npx4_msgs/SensorGnss "
      "receiver\n"
      "==========\nMSG: px4_msgs/SensorGnss\nuint64 timestamp\nuint8 FIX_3D = 3\nuint8 fix_type\n"
      "float64 latitude\nfloat64 longitude\nfloat32 altitude_msl\n"};
}

RecordedMessage videoMessage(const std::string& type, Nanoseconds stamp, const std::string& units) {
  // In ROS 2, Foxglove's time and frame are laid out as a header is.
  MessageWriter message(Serialisation::kCdr, stamp);
  if (type == kVideoMessageTypes[0]) message.text("h264");
  if (type == kVideoMessageTypes[2])
    message.put(64).put(48).text("libx264").put<std::uint64_t>(0).put(false).put(false);
  message.data(units);
  if (type == kVideoMessageTypes[1]) message.text("h264");
  return {"/cam/image_raw/ffmpeg", type, stamp, message.bytes()};
}

}  // namespace boresight::test
