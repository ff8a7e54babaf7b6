#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "io/bag/bag_file.h"
#include "io/binary/byte_window.h"
#include "io/binary/unpack.h"

// ROS 1 bags and MCAP files are both a sequence of records, some of which are chunks of further
// records.
namespace boresight {

struct BagRecord {
  enum class Kind : std::uint8_t { kOther, kMessage, kChunk, kEndOfData };

  Kind kind = Kind::kOther;
  std::uint64_t end = 0;   ///< It may lie past the end of the file.
  std::uint64_t data = 0;  ///< Where the message or the chunk's records begin.
  std::uint64_t data_size = 0;

  std::uint32_t channel = 0;
  Nanoseconds arrival = 0;

  Compression compression = Compression::kNone;
  std::uint64_t unpacked_size = 0;
  std::uint32_t crc = 0;  ///< The CRC-32 of the unpacked records; zero for none.
};

/// What a file's header and index say about it.
struct BagOutline {
  std::uint64_t start = 0;  ///< The offset of the first data record.
  bool closed = false;      ///< The recorder finished it, and it is all there.
  /// The channels of each indexed chunk, keyed by its record's offset. A list is empty if the index
  /// does not give it.
  std::map<std::uint64_t, std::vector<std::uint32_t>> chunks = {};
  /// Where the records of data end, if the file says so.
  std::optional<std::uint64_t> end = {};
};

class RecordFormat {
 public:
  RecordFormat() = default;
  RecordFormat(const RecordFormat&) = delete;
  RecordFormat& operator=(const RecordFormat&) = delete;
  virtual ~RecordFormat() = default;

  /// Throws Malformed for a file that cannot be read at all. A damaged index counts as none.
  virtual BagOutline readOutline(ByteWindow& file) = 0;
  /// Remembers what the record says of channels. Throws Malformed.
  virtual BagRecord readRecord(ByteWindow& bytes, std::uint64_t offset) = 0;
  /// Null for a channel that no record has described so far.
  [[nodiscard]] virtual const BagTopic* topicOf(std::uint32_t channel) = 0;
};

/// The size limit in bytes for a record that is parsed in memory, such as a channel's description.
inline constexpr std::uint64_t kLargestDescription = 16'000'000;

inline std::string_view descriptionAt(ByteWindow& bytes, std::uint64_t offset, std::uint64_t size) {
  if (size > kLargestDescription) throw Malformed("a record's length is past all reason");
  return bytes.at(offset, size);
}

inline constexpr std::string_view kRos1Magic = "#ROSBAG V";
inline constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";

[[nodiscard]] std::unique_ptr<RecordFormat> ros1Format();
[[nodiscard]] std::unique_ptr<RecordFormat> mcapFormat();

}  // namespace boresight
