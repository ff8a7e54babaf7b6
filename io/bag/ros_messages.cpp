#include "io/bag/ros_messages.h"

namespace boresight {
namespace {

constexpr std::array<std::pair<std::string_view, RosType>, 11> kRosTypes{{
    {"sensor_msgs/Image", RosType::kImage},
    {"sensor_msgs/CompressedImage", RosType::kCompressedImage},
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

}  // namespace

std::optional<RosType> rosTypeOf(const BagTopic& topic) {
  if (topic.serialisation == Serialisation::kOther) return std::nullopt;
  // ROS 2 has "msg" between the package and the name.
  const std::string_view type = topic.type;
  const std::string_view package = type.substr(0, type.find('/'));
  const std::string_view name = type.substr(type.rfind('/') + 1);
  for (const auto& [known, value] : kRosTypes) {
    const std::size_t slash = known.find('/');
    if (known.substr(0, slash) == package && known.substr(slash + 1) == name) return value;
  }
  return std::nullopt;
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
  } else {
    if (type == RosType::kPoseOfChild) message.text();
    const Vector3d position = message.matrix<3>();
    stream.add(StampedPose{time, {Quaterniond(message.matrix<4>()), position}}, arrival);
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
