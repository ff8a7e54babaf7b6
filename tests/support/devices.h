#pragma once

#include "tests/support/recordings.h"

// What particular devices and their drivers record, written from the formats' sources.
namespace boresight::test {

/// A definition, and a message of that type, in ArduPilot's DataFlash.
[[nodiscard]] std::string dataFlashFormat(std::uint8_t type, std::size_t field_bytes,
                                          const std::string& name, const std::string& letters,
                                          const std::string& columns);
template <typename... Fields>
[[nodiscard]] std::string dataFlashMessage(std::uint8_t type, Fields... fields) {
  return "\xA3\x95" + (bytesOf(type) + ... + bytesOf(fields));
}
/// A second of ArduPilot 4.5, from 10 s after its start, at ten samples a second. Its second range
/// finder points down, and its parameters come last.
[[nodiscard]] std::string dataFlashFlight();

/// The APP1 segments of a radiometric JPEG, of at most `segment_size` bytes of data each. They
/// belong after the file's first two bytes.
[[nodiscard]] std::string flirSegments(std::uint16_t width, std::uint16_t height,
                                       const std::string& counts,
                                       std::size_t segment_size = 60'000);

struct StaticTransform {
  std::string parent;
  std::string child;
  Pose parent_from_child;
};
[[nodiscard]] RecordedMessage staticTransforms(Serialisation serialisation,
                                               const std::vector<StaticTransform>& transforms);

/// A message of a topic's images or of an IMU at rest, in that frame.
[[nodiscard]] RecordedMessage imageInFrame(Serialisation serialisation, const std::string& topic,
                                           const std::string& frame);
[[nodiscard]] RecordedMessage imuInFrame(Serialisation serialisation, const std::string& topic,
                                         const std::string& frame, Nanoseconds stamp,
                                         const Vector3d& gyro, const Vector3d& accel);

/// One message of each of PX4's topics in ROS 2, with the layouts of release 1.14 or 1.16.
[[nodiscard]] Messages px4Messages(int release, Nanoseconds stamp);
/// A VehicleGnss, which nests the receiver's message, with its definition.
[[nodiscard]] RecordedMessage px4NestedFix(Nanoseconds stamp);

/// Coded video in a CompressedImage, a CompressedVideo of Foxglove's or an FFMPEGPacket.
[[nodiscard]] RecordedMessage videoMessage(const std::string& type, Nanoseconds stamp,
                                           const std::string& units);
inline constexpr std::array kVideoMessageTypes{"sensor_msgs/CompressedImage",
                                               "foxglove_msgs/CompressedVideo",
                                               "ffmpeg_image_transport_msgs/FFMPEGPacket"};

}  // namespace boresight::test
