#pragma once

#include "io/bag/message_reader.h"
#include "io/exchange/camera_info.h"
#include "io/log/held_streams.h"

// The ROS messages that are read. Each function throws Malformed.
namespace boresight {

enum class RosType : std::uint8_t {
  kImage,
  kCompressedImage,
  kCameraInfo,
  kImu,
  kRange,
  kFluidPressure,
  kNavSatFix,
  kPose,         ///< A header, then a position and a quaternion.
  kPoseOfChild,  ///< The same with a child frame's name between them.
};

/// Empty for a topic that is not read.
[[nodiscard]] std::optional<RosType> rosTypeOf(const BagTopic& topic);

/// Adds a message of an IMU, a range finder, a barometer, a receiver or a pose to its stream. An
/// IMU's own estimate of its attitude, if it has one, goes to `attitudes`.
void readRosSample(RosType type, MessageReader message, Nanoseconds arrival, GatheredStream& stream,
                   GatheredStream& attitudes);

[[nodiscard]] CameraInfo readRosCameraInfo(MessageReader message);

}  // namespace boresight
