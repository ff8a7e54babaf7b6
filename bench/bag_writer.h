#pragma once

#include <cstring>
#include <fstream>
#include <map>

#include "io/bag/bag_file.h"
#include "io/binary/unpack.h"
#include "io/log/log.h"

// Writes what the program only reads, for the benchmarks and the tests.
namespace boresight::bench {

template <typename Number>
[[nodiscard]] std::string bytesOf(Number value) {
  std::string bytes(sizeof(value), '\0');
  std::memcpy(bytes.data(), &value, sizeof(value));
  return bytes;
}
/// After their 32-bit length.
[[nodiscard]] inline std::string sizedBytes(std::string_view bytes) {
  return bytesOf(static_cast<std::uint32_t>(bytes.size())).append(bytes);
}
[[nodiscard]] std::string pack(Compression compression, std::string bytes);

/// A ROS message, field by field after its header.
class MessageWriter {
 public:
  MessageWriter(Serialisation serialisation, Nanoseconds stamp, const std::string& frame = "frame");
  /// For a message that does not begin with a header.
  explicit MessageWriter(Serialisation serialisation);

  MessageWriter& header(Nanoseconds stamp, const std::string& frame);
  MessageWriter& pose(const Pose& pose);

  template <typename Number>
  MessageWriter& put(Number value) {
    while (cdr_ && (bytes_.size() - 4) % sizeof(value) != 0) bytes_ += '\0';
    bytes_ += bytesOf(value);
    return *this;
  }
  MessageWriter& reals(const std::vector<double>& values);
  MessageWriter& data(std::string_view bytes);
  MessageWriter& text(const std::string& value) { return data(cdr_ ? value + '\0' : value); }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  bool cdr_;
  std::string bytes_;
};

struct RecordedMessage {
  std::string topic;
  std::string type;  ///< As ROS 1 spells it.
  Nanoseconds arrival = 0;
  std::string bytes;
  std::string definition = {};  ///< Only an MCAP file keeps it.
};

/// A log's images as /NAME/image_raw, its IMU as /imu0 and its ground truth as /truth, in time
/// order.
void forEachMessage(const Log& log, Serialisation serialisation,
                    const std::function<void(const RecordedMessage&)>& visit);

/// A ROS 1 bag, laid out as the recorder does it.
class Ros1BagWriter {
 public:
  Ros1BagWriter(const std::filesystem::path& file, Compression compression, std::size_t chunk_size);

  void write(const RecordedMessage& message);
  /// Writes the index. Without this the bag is left as by a crash, with its last chunk unfinished.
  void close();
  void crash();

 private:
  void writeChunk(bool finished);
  void writeHeader(std::uint64_t index);

  std::ofstream file_;
  Compression compression_;
  std::size_t chunk_size_;
  std::map<std::string, std::uint32_t> connections_;
  std::string connection_records_;
  std::string chunk_records_;
  std::uint32_t chunk_count_ = 0;
  std::string chunk_;
  std::map<std::uint32_t, std::string> chunk_index_;
};

}  // namespace boresight::bench
