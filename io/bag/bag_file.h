#pragma once

#include <functional>
#include <string>

#include "core/base/progress.h"
#include "core/base/time.h"
#include "io/report/finding.h"

namespace boresight {

/// Of a message, or of a chunk of them once it is unpacked.
inline constexpr std::uint64_t kLargestChunk = 512'000'000;

enum class Serialisation : std::uint8_t { kRos1, kCdr, kOther };

struct BagTopic {
  std::string name;
  std::string type;
  Serialisation serialisation = Serialisation::kOther;
};

/// Where a message lies. Only its file knows what the first two numbers mean.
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
  /// How many bytes of each of that topic's messages are wanted. With none it is not visited.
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
  /// A message that the scan has visited. Any thread may ask. Throws Malformed if it has changed.
  [[nodiscard]] virtual std::string read(const MessagePlace& place) const = 0;
};

}  // namespace boresight
