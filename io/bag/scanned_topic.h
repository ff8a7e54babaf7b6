#pragma once

#include "io/bag/frame_tree.h"
#include "io/bag/px4_messages.h"
#include "io/bag/ros_messages.h"
#include "io/codecs/annex_b.h"

namespace boresight {

/// Where one message of a camera lies.
struct ImagePlace {
  std::size_t part = 0;
  MessagePlace place;
  CodedPicture picture = CodedPicture::kNone;  ///< In a video, from its first parameter sets on.
};

/// All that the scan of a bag keeps of one topic.
class ScannedTopic {
 public:
  explicit ScannedTopic(const BagTopic& described);

  [[nodiscard]] bool isCamera() const { return type && isCameraType(*type); }
  [[nodiscard]] bool isSensor() const { return type && (isSampleType(*type) || px4); }
  /// How many leading bytes of its next message are needed.
  [[nodiscard]] std::size_t wanted() const;
  /// A message that cannot be read is counted in the stream's `unusable`.
  void add(std::size_t part, const BagMessage& message, FrameTree& frames);

  BagTopic topic;
  std::optional<RosType> type;
  std::string frame;        ///< As its first message names it.
  std::string child_frame;  ///< Of a topic of poses: the frame that they are of, if it says.
  /// Of a camera, it has only the times. A topic that is not PX4's has only `samples`.
  Px4Stream stream;
  GatheredStream attitudes;
  std::optional<CameraInfo> info;
  std::optional<Px4MessageReader> px4;

  std::vector<ImagePlace> images;
  bool is_video = false;
  std::optional<VideoCodec> codec;
  std::size_t first_decodable = 0;  ///< The first message of a video with parameter sets.

 private:
  void addImage(std::size_t part, const BagMessage& message, MessageReader reader);
  void readFrame(MessageReader after_stamp);
};

using ScannedTopics = std::map<std::string, ScannedTopic>;

}  // namespace boresight
