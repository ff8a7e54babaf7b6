#include "bench/bag_writer.h"

#include <utility>

#include <bzlib.h>
#include <lz4frame.h>
#include <zstd.h>

namespace boresight::bench {
namespace {

using RecordFields = std::vector<std::pair<std::string, std::string>>;

std::string fieldBytes(const RecordFields& fields) {
  std::string bytes;
  for (const auto& [name, value] : fields)
    bytes += sizedBytes(std::string(name).append("=").append(value));
  return bytes;
}

std::string ros1Record(char op, RecordFields fields, std::string_view data) {
  fields.emplace_back("op", std::string(1, op));
  return sizedBytes(fieldBytes(fields)) + sizedBytes(data);
}

std::string timeBytes(Nanoseconds time) {
  return bytesOf(static_cast<std::uint32_t>(time / kSecond)) +
         bytesOf(static_cast<std::uint32_t>(time % kSecond));
}

std::string imageMessage(Serialisation serialisation, Nanoseconds time, const Image& image) {
  const auto width = static_cast<std::uint32_t>(image.width);
  const std::string rows = image.bit_depth == 8
                               ? std::string(image.pixels.begin(), image.pixels.end())
                               : std::string(reinterpret_cast<const char*>(image.pixels.data()),
                                             2 * image.pixels.size());
  return MessageWriter(serialisation, time)
      .put<std::uint32_t>(image.height)
      .put(width)
      .text(image.bit_depth == 8 ? "mono8" : "mono16")
      .put<std::uint8_t>(0)
      .put<std::uint32_t>(width * image.bit_depth / 8)
      .data(rows)
      .bytes();
}

}  // namespace

std::string pack(Compression compression, std::string bytes) {
  std::string packed(bytes.size() + bytes.size() / 8 + 1024, '\0');
  auto size = static_cast<unsigned>(packed.size());
  if (compression == Compression::kBz2) {
    BZ2_bzBuffToBuffCompress(packed.data(), &size, bytes.data(),
                             static_cast<unsigned>(bytes.size()), 1, 0, 0);
    packed.resize(size);
  } else if (compression == Compression::kLz4) {
    packed.resize(LZ4F_compressFrame(packed.data(), size, bytes.data(), bytes.size(), nullptr));
  } else if (compression == Compression::kZstd) {
    packed.resize(ZSTD_compress(packed.data(), size, bytes.data(), bytes.size(), 1));
  } else {
    packed = std::move(bytes);
  }
  return packed;
}

MessageWriter::MessageWriter(Serialisation serialisation)
    : cdr_(serialisation == Serialisation::kCdr), bytes_(cdr_ ? std::string("\0\1\0\0", 4) : "") {}

MessageWriter::MessageWriter(Serialisation serialisation, Nanoseconds stamp,
                             const std::string& frame)
    : MessageWriter(serialisation) {
  header(stamp, frame);
}

MessageWriter& MessageWriter::header(Nanoseconds stamp, const std::string& frame) {
  if (!cdr_) put(0U);  // seq
  return put(static_cast<std::uint32_t>(stamp / kSecond))
      .put(static_cast<std::uint32_t>(stamp % kSecond))
      .text(frame);
}

MessageWriter& MessageWriter::pose(const Pose& pose) {
  const auto& [q, t] = pose;
  return reals({t.x(), t.y(), t.z(), q.x(), q.y(), q.z(), q.w()});
}

MessageWriter& MessageWriter::reals(const std::vector<double>& values) {
  for (const double value : values) put(value);
  return *this;
}

MessageWriter& MessageWriter::data(std::string_view bytes) {
  put(static_cast<std::uint32_t>(bytes.size()));
  bytes_ += bytes;
  return *this;
}

void forEachMessage(const Log& log, Serialisation serialisation,
                    const std::function<void(const RecordedMessage&)>& visit) {
  std::multimap<Nanoseconds, std::function<RecordedMessage()>> plan;
  for (const ImuSample& sample : log.readImu(-kMaxTime, kMaxTime)) {
    plan.emplace(sample.time, [=] {
      const std::vector<double> covariance(9, 0.0);
      MessageWriter message(serialisation, sample.time);
      message.reals({0.0, 0.0, 0.0, 1.0})
          .reals(covariance)
          .reals({sample.gyro.begin(), sample.gyro.end()})
          .reals(covariance);
      return RecordedMessage{
          "/imu0", "sensor_msgs/Imu", 0,
          message.reals({sample.accel.begin(), sample.accel.end()}).reals(covariance).bytes()};
    });
  }
  for (const StampedPose& pose : log.readGroundTruth(-kMaxTime, kMaxTime)) {
    plan.emplace(pose.time, [=] {
      const auto& [q, t] = pose.world_from_body;
      return RecordedMessage{"/truth", "geometry_msgs/PoseStamped", 0,
                             MessageWriter(serialisation, pose.time)
                                 .reals({t.x(), t.y(), t.z(), q.x(), q.y(), q.z(), q.w()})
                                 .bytes()};
    });
  }
  for (std::size_t camera = 0; camera < log.index().cameras.size(); ++camera) {
    const CameraStream& stream = log.index().cameras[camera];
    for (std::size_t i = 0; i < stream.times.size(); ++i) {
      plan.emplace(stream.times[i], [=, &log, &stream] {
        return RecordedMessage{
            '/' + stream.name + "/image_raw", "sensor_msgs/Image", 0,
            imageMessage(serialisation, stream.times[i], log.readImage(camera, i))};
      });
    }
  }
  for (const auto& [time, make] : plan) {
    RecordedMessage message = make();
    message.arrival = time + 30 * kMillisecond;
    visit(message);
  }
}

Ros1BagWriter::Ros1BagWriter(const std::filesystem::path& file, Compression compression,
                             std::size_t chunk_size)
    : file_(file, std::ios::binary), compression_(compression), chunk_size_(chunk_size) {
  file_.exceptions(std::ios::badbit | std::ios::failbit);
  writeHeader(0);
}

void Ros1BagWriter::writeHeader(std::uint64_t index) {
  file_.seekp(0) << "#ROSBAG V2.0\n"
                 << ros1Record(
                        3,
                        {{"index_pos", bytesOf(index)},
                         {"conn_count", bytesOf(static_cast<std::uint32_t>(connections_.size()))},
                         {"chunk_count", bytesOf(chunk_count_)}},
                        std::string(16, ' '));
}

void Ros1BagWriter::write(const RecordedMessage& message) {
  const auto [connection, is_new] = connections_.emplace(message.topic, connections_.size());
  const std::string id = bytesOf(connection->second);
  if (is_new) {
    const std::string record = ros1Record(
        7, {{"conn", id}, {"topic", message.topic}},
        fieldBytes({{"type", message.type}, {"md5sum", "*"}, {"message_definition", ""}}));
    connection_records_ += record;
    chunk_ += record;
  }
  chunk_index_[connection->second] +=
      timeBytes(message.arrival) + bytesOf(static_cast<std::uint32_t>(chunk_.size()));
  chunk_ += ros1Record(2, {{"conn", id}, {"time", timeBytes(message.arrival)}}, message.bytes);
  if (chunk_.size() >= chunk_size_) writeChunk(true);
}

void Ros1BagWriter::writeChunk(bool finished) {
  constexpr std::array kNames{"none", "bz2", "lz4"};
  constexpr std::size_t kEntrySize = 12;
  const std::uint64_t position = file_.tellp();
  const RecordFields fields{
      {"compression", kNames.at(static_cast<std::size_t>(compression_))},
      {"size", bytesOf(static_cast<std::uint32_t>(finished ? chunk_.size() : 0))}};
  const std::string packed = pack(compression_, std::exchange(chunk_, {}));
  if (!finished) {
    file_ << ros1Record(5, fields, {}) << packed;
    return;
  }
  file_ << ros1Record(5, fields, packed);
  std::string counts;
  const std::string version = bytesOf<std::uint32_t>(1);
  for (const auto& [connection, entries] : chunk_index_) {
    const std::string count = bytesOf(static_cast<std::uint32_t>(entries.size() / kEntrySize));
    file_ << ros1Record(4, {{"ver", version}, {"conn", bytesOf(connection)}, {"count", count}},
                        entries);
    counts += bytesOf(connection) + count;
  }
  const std::string time = chunk_index_.begin()->second.substr(0, 8);
  chunk_records_ +=
      ros1Record(6,
                 {{"ver", version},
                  {"chunk_pos", bytesOf(position)},
                  {"start_time", time},
                  {"end_time", time},
                  {"count", bytesOf(static_cast<std::uint32_t>(chunk_index_.size()))}},
                 counts);
  chunk_index_.clear();
  ++chunk_count_;
}

void Ros1BagWriter::close() {
  if (!chunk_.empty()) writeChunk(true);
  const std::uint64_t index = file_.tellp();
  file_ << connection_records_ << chunk_records_;
  writeHeader(index);
  file_.close();
}

void Ros1BagWriter::crash() {
  writeChunk(false);
  file_.close();
}

}  // namespace boresight::bench
