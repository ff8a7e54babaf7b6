#pragma once

#include <functional>
#include <string>

#include "core/base/progress.h"
#include "core/base/time.h"
#include "io/report/finding.h"

namespace boresight {

/// The size limit in bytes for a message, or for a chunk of messages once it is unpacked.
inline constexpr std::uint64_t kLargestChunk = 512'000'000;

inline constexpr std::string_view kPx4Package = "px4_msgs/";

enum class Serialisation : std::uint8_t { kRos1, kCdr, kOther };

struct BagTopic {
  std::string name;
  std::string type;
  Serialisation serialisation = Serialisation::kOther;
  /// The text of its .msg file, where the bag has it. It is kept only for PX4's messages, whose
  /// layouts change from one release to the next.
  std::string definition = {};
};

/// Where a message lies. The meaning of `block` and `offset` depends on the kind of file.
struct MessagePlace {
  std::uint64_t block = 0;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

struct BagMessage {
  const BagTopic& topic;
  Nanoseconds arrival = 0;
  MessagePlace place;
  std::string_view head;  ///< Its first bytes: as many as were wanted, or all.
};

struct BagVisitor {
  /// How many leading bytes of each of that topic's messages are wanted. Zero skips the topic.
  std::function<std::size_t(const BagTopic&)> wanted;
  std::function<void(const BagMessage&)> visit;
};

/// One file of serialised messages.
class BagFile {
 public:
  BagFile() = default;
  BagFile(const BagFile&) = delete;
  BagFile& operator=(const BagFile&) = delete;
  virtual ~BagFile() = default;

  /// Visits every whole message, once. What is damaged or missing goes to `notices`.
  virtual void scan(const BagVisitor& visitor, Findings& notices, const Progress& progress) = 0;
  /// Reads a message that the scan has visited. Thread-safe. Throws Malformed if it has changed.
  [[nodiscard]] virtual std::string read(const MessagePlace& place) const = 0;
};

}  // namespace boresight
