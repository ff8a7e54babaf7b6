#include "io/bag/scanned_topic.h"

#include "core/rig/topics.h"
#include "io/bag/topic_names.h"

namespace boresight {

ScannedTopic::ScannedTopic(const BagTopic& described)
    : topic(described), type(rosTypeOf(described)) {
  if (type == RosType::kPx4) px4.emplace(topic);
  is_video = type == RosType::kFoxgloveVideo || type == RosType::kFfmpegPacket;
  // The RealSense Viewer's messages name no frame, and its transforms go by their topics.
  frame = realSenseStreamOf(topic.name).value_or("");
}

std::size_t ScannedTopic::wanted() const {
  constexpr std::size_t kStampSize = 12;
  constexpr std::size_t kLargestSample = 1U << 16U;
  constexpr std::size_t kLargestTree = 1U << 20U;
  // Enough to get past an encoder's notes to the first picture's type.
  constexpr std::size_t kVideoHead = 1U << 13U;
  if (!type) return 0;
  if (isCamera()) return is_video || images.empty() ? kVideoHead : kStampSize;
  return type == RosType::kStaticTransforms ? kLargestTree : kLargestSample;
}

void ScannedTopic::add(std::size_t part, const BagMessage& message, FrameTree& frames) {
  try {
    MessageReader reader(message.head, topic.serialisation);
    if (isCamera()) {
      addImage(part, message, reader);
    } else if (px4) {
      px4->read(message.head, stream);
    } else if (type == RosType::kStaticTransforms) {
      frames.addMessage(reader);
    } else if (type == RosType::kRealSenseExtrinsics) {
      // The topic's last part numbers the device's reference stream.
      const std::vector<std::string> parts = partsOfTopic(topic.name);
      frames.add(parts.front() + "/reference_" + parts.back(), frame, reader.pose().inverse());
    } else if (type == RosType::kCameraInfo) {
      if (!info || info->matrix(0, 0) == 0.0) info = readRosCameraInfo(reader);
    } else {
      readRosSample(type.value(), reader, message.arrival, stream.samples, attitudes);
      reader.stamp();
      readFrame(reader);
      if (type == RosType::kPoseOfChild && child_frame.empty()) {
        reader.text();  // frame_id
        child_frame = reader.text();
      }
    }
  } catch (const Malformed&) {
    ++stream.samples.unusable;
  }
}

void ScannedTopic::addImage(std::size_t part, const BagMessage& message, MessageReader reader) {
  const std::string_view units =
      is_video || images.empty() ? readVideoUnits(type.value(), reader) : "";
  const Nanoseconds stamp = readImageStamp(type.value(), reader);
  if (images.empty()) readFrame(reader);
  is_video = is_video || !units.empty();
  if (!codec) {
    codec = codecOfParameterSets(units);
    first_decodable = images.size();
  }
  stream.samples.times.stamps.push_back(stamp);
  stream.samples.times.arrivals.push_back(message.arrival);
  images.push_back(
      {part, message.place, codec ? firstPictureIn(*codec, units) : CodedPicture::kNone});
}

void ScannedTopic::readFrame(MessageReader after_stamp) {
  if (frame.empty()) frame = after_stamp.text();
}

}  // namespace boresight
