#pragma once

#include "io/bag/bag_file.h"
#include "io/ulog/px4_stream.h"

// PX4's own messages in ROS 2. They have the fields of the same topics in a ULog.
namespace boresight {

[[nodiscard]] bool isPx4Message(const BagTopic& topic);

/// Reads the messages of one topic.
class Px4MessageReader {
 public:
  /// isPx4Message must hold for the topic.
  explicit Px4MessageReader(const BagTopic& topic);

  /// Throws Malformed.
  void read(std::string_view message, Px4Stream& stream);

  /// False if the bag does not define the message, and no release's layout is known for it.
  [[nodiscard]] bool knowsLayout() const;
  /// As rankOfPx4Topic.
  [[nodiscard]] std::size_t rank() const { return rankOfPx4Topic(topic_).value(); }

 private:
  std::string_view topic_;
  std::optional<UlogLayout> layout_;
};

}  // namespace boresight
