#pragma once

#include "io/bag/message_reader.h"
#include "io/exchange/camera_info.h"
#include "io/log/held_streams.h"

// The ROS messages that are read. Each function throws Malformed.
namespace boresight {

enum class RosType : std::uint8_t {
  kImage,
  kCompressedImage,
  kFoxgloveVideo,
  kFfmpegPacket,
  kCameraInfo,
  kStaticTransforms,
  kRealSenseExtrinsics,  ///< A transform without a header, from a reference stream to this one.
  kPx4,
  kImu,
  kRange,
  kFluidPressure,
  kNavSatFix,
  kPoint,        ///< A header, then a position.
  kPose,         ///< A header, then a position and a quaternion.
  kPoseOfChild,  ///< The same with a child frame's name between them.
};

/// Empty for a topic that is not read.
[[nodiscard]] std::optional<RosType> rosTypeOf(const BagTopic& topic);

[[nodiscard]] inline bool isCameraType(RosType type) { return type <= RosType::kFfmpegPacket; }
/// Whether readRosSample reads it.
[[nodiscard]] inline bool isSampleType(RosType type) { return type >= RosType::kImu; }

/// Moves past a camera message's stamp, and returns that. The name of its frame comes next.
[[nodiscard]] Nanoseconds readImageStamp(RosType type, MessageReader& message);
/// The H.264 or H.265 units in a camera's message, as far as the reader has them. Empty if it holds
/// anything else.
[[nodiscard]] std::string_view readVideoUnits(RosType type, MessageReader message);

/// Adds a message of an IMU, a range finder, a barometer, a receiver or a pose to its stream. An
/// IMU's own estimate of its attitude, if it has one, goes to `attitudes`.
void readRosSample(RosType type, MessageReader message, Nanoseconds arrival, GatheredStream& stream,
                   GatheredStream& attitudes);

[[nodiscard]] CameraInfo readRosCameraInfo(MessageReader message);

}  // namespace boresight
