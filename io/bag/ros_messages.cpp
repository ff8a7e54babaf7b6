#include "io/bag/ros_messages.h"

#include "io/bag/px4_messages.h"
#include "io/bag/topic_names.h"
#include "io/codecs/annex_b.h"

namespace boresight {
namespace {

constexpr std::array<std::pair<std::string_view, RosType>, 17> kRosTypes{{
    {"sensor_msgs/Image", RosType::kImage},
    {"sensor_msgs/CompressedImage", RosType::kCompressedImage},
    {"foxglove_msgs/CompressedVideo", RosType::kFoxgloveVideo},
    {"ffmpeg_image_transport_msgs/FFMPEGPacket", RosType::kFfmpegPacket},
    {"tf2_msgs/TFMessage", RosType::kStaticTransforms},
    {"tf/tfMessage", RosType::kStaticTransforms},
    {"geometry_msgs/Transform", RosType::kRealSenseExtrinsics},
    {"geometry_msgs/PointStamped", RosType::kPoint},
    {"sensor_msgs/CameraInfo", RosType::kCameraInfo},
    {"sensor_msgs/Imu", RosType::kImu},
    {"sensor_msgs/Range", RosType::kRange},
    {"sensor_msgs/FluidPressure", RosType::kFluidPressure},
    {"sensor_msgs/NavSatFix", RosType::kNavSatFix},
    {"geometry_msgs/PoseStamped", RosType::kPose},
    {"geometry_msgs/PoseWithCovarianceStamped", RosType::kPose},
    {"geometry_msgs/TransformStamped", RosType::kPoseOfChild},
    {"nav_msgs/Odometry", RosType::kPoseOfChild},
}};

void readRosImu(MessageReader& message, Nanoseconds time, Nanoseconds arrival,
                GatheredStream& stream, GatheredStream& attitudes) {
  const Quaterniond orientation(message.matrix<4>());
  // A covariance that starts with -1 says that there is no such measurement.
  const bool oriented = message.matrix<9>()[0] != -1.0 && orientation.vec().norm() > 0.0 &&
                        std::abs(orientation.norm() - 1.0) < 1e-3;
  const Vector3d gyro = message.matrix<3>();
  message.matrix<9>();
  stream.add(ImuSample{time, gyro, message.matrix<3>()}, arrival);
  if (oriented) attitudes.add(AttitudeSample{time, orientation}, arrival);
}

RangeSample readRosRange(MessageReader& message, Nanoseconds time) {
  message.read<std::uint8_t>();  // radiation_type
  message.read<float>();         // field_of_view
  const auto least = message.read<float>();
  const auto most = message.read<float>();
  const auto range = message.read<float>();
  const bool echo =
      std::isfinite(range) && range > 0.0F && (most <= least || (range >= least && range <= most));
  return {time, echo ? std::optional<double>(range) : std::nullopt};
}

GnssSample readRosFix(MessageReader& message, Nanoseconds time) {
  const bool has_fix = message.read<std::int8_t>() >= 0;
  message.read<std::uint16_t>();  // service
  const Vector3d place = message.matrix<3>();
  return {time, has_fix, place[0], place[1], place[2]};
}

/// These types have other uses too, or another layout in ROS 1.
bool isReadOn(const BagTopic& topic, RosType type) {
  if (type == RosType::kStaticTransforms) return topic.name.ends_with("tf_static");
  if (type == RosType::kRealSenseExtrinsics)
    return realSenseStreamOf(topic.name) && topic.name.find("/tf/") != std::string::npos;
  if (type == RosType::kPoint) return isReferenceTopic(topic.name);
  return type != RosType::kFfmpegPacket || topic.serialisation == Serialisation::kCdr;
}

}  // namespace

std::optional<RosType> rosTypeOf(const BagTopic& topic) {
  if (topic.serialisation == Serialisation::kOther) return std::nullopt;
  if (isPx4Message(topic)) return RosType::kPx4;
  // ROS 2 has "msg" between the package and the name.
  const std::string_view type = topic.type;
  const std::string_view package = type.substr(0, type.find('/'));
  const std::string_view name = type.substr(type.rfind('/') + 1);
  for (const auto& [known, value] : kRosTypes) {
    const std::size_t slash = known.find('/');
    if (known.substr(0, slash) == package && known.substr(slash + 1) == name &&
        isReadOn(topic, value))
      return value;
  }
  return std::nullopt;
}

Nanoseconds readImageStamp(RosType type, MessageReader& message) {
  return type == RosType::kFoxgloveVideo ? message.time() : message.stamp();
}

std::string_view readVideoUnits(RosType type, MessageReader message) {
  if (type == RosType::kImage) return {};
  std::ignore = readImageStamp(type, message);
  message.text();                                         // frame_id
  if (type == RosType::kCompressedImage) message.text();  // format
  if (type == RosType::kFfmpegPacket) {
    message.read<std::int32_t>();   // width
    message.read<std::int32_t>();   // height
    message.text();                 // encoding
    message.read<std::uint64_t>();  // pts
    message.read<std::uint8_t>();   // flags
    message.read<std::uint8_t>();   // is_bigendian
  }
  const std::string_view data = message.leadingBytes();
  return beginsWithStartCode(data) ? data : std::string_view();
}

void readRosSample(RosType type, MessageReader message, Nanoseconds arrival, GatheredStream& stream,
                   GatheredStream& attitudes) {
  const Nanoseconds time = message.header();
  if (type == RosType::kImu) {
    readRosImu(message, time, arrival, stream, attitudes);
  } else if (type == RosType::kRange) {
    stream.add(readRosRange(message, time), arrival);
  } else if (type == RosType::kFluidPressure) {
    stream.add(PressureSample{time, message.read<double>()}, arrival);
  } else if (type == RosType::kNavSatFix) {
    stream.add(readRosFix(message, time), arrival);
  } else if (type == RosType::kPoint) {
    stream.add(StampedPose{time, {Quaterniond::Identity(), message.matrix<3>()}}, arrival);
  } else {
    if (type == RosType::kPoseOfChild) message.text();
    stream.add(StampedPose{time, message.pose()}, arrival);
  }
}

CameraInfo readRosCameraInfo(MessageReader message) {
  const auto length = [&] {
    return static_cast<int>(
        std::min<std::uint32_t>(message.read<std::uint32_t>(), kLargestImageSide + 1));
  };
  CameraInfo info;
  message.stamp();
  info.frame = message.text();
  info.height = length();
  info.width = length();
  info.model = message.text();
  for (auto left = message.read<std::uint32_t>(); left > 0; --left)
    info.distortion.push_back(message.read<double>());
  info.matrix = message.matrix<3, 3>();
  info.rectification = message.matrix<3, 3>();
  info.projection = message.matrix<3, 4>();
  info.binning.x() = length();
  info.binning.y() = length();
  for (int* field : {&info.region.x, &info.region.y, &info.region.height, &info.region.width})
    *field = length();
  return info;
}

}  // namespace boresight
