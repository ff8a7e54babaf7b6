#include "core/text/strings.h"
#include "io/bag/record_format.h"

namespace boresight {
namespace {

enum class Ros1Op : std::uint8_t {
  kMessage = 2,
  kBagHeader,
  kIndex,
  kChunk,
  kChunkInfo,
  kConnection,
};

/// The "name=value" fields of a record's header, or of a connection.
class Ros1Fields {
 public:
  explicit Ros1Fields(std::string_view bytes) : bytes_(bytes) {}

  [[nodiscard]] std::optional<std::string_view> find(std::string_view name) const {
    for (ByteReader reader(bytes_); reader.left() > 0;) {
      const std::uint32_t size = reader.left() < 4 ? UINT32_MAX : reader.read<std::uint32_t>();
      if (size > reader.left()) throw Malformed("a record's fields overrun it");
      const std::string_view field = reader.take(size);
      if (field.starts_with(name) && field.substr(name.size()).starts_with('='))
        return field.substr(name.size() + 1);
    }
    return std::nullopt;
  }
  [[nodiscard]] std::string_view text(std::string_view name) const {
    if (const std::optional<std::string_view> value = find(name)) return *value;
    throw Malformed("a record lacks its field " + excerpt(name));
  }
  template <typename Number>
  [[nodiscard]] Number number(std::string_view name) const {
    const std::string_view value = text(name);
    if (value.size() != sizeof(Number))
      throw Malformed("a record's " + excerpt(name) + " is of the wrong size");
    return ByteReader(value).read<Number>();
  }

 private:
  std::string bytes_;
};

struct Ros1Record {
  Ros1Fields fields;
  std::uint64_t data;
  std::uint64_t size;

  [[nodiscard]] Ros1Op op() const { return fields.number<Ros1Op>("op"); }
};

Ros1Record ros1RecordAt(ByteWindow& bytes, std::uint64_t offset) {
  const std::uint64_t header_size = bytes.numberAt<std::uint32_t>(offset);
  Ros1Fields fields(descriptionAt(bytes, offset + 4, header_size));
  return {std::move(fields), offset + 8 + header_size,
          bytes.numberAt<std::uint32_t>(offset + 4 + header_size)};
}

Compression ros1Compression(std::string_view name) {
  if (name == "none") return Compression::kNone;
  if (name == "bz2") return Compression::kBz2;
  if (name == "lz4") return Compression::kLz4;
  throw Malformed("a chunk's compression is " + excerpt(name) + ", not none, bz2 or lz4");
}

class Ros1Format final : public RecordFormat {
 public:
  BagOutline readOutline(ByteWindow& file) override {
    constexpr std::string_view kVersion = "2.0\n";
    if (file.at(kRos1Magic.size(), kVersion.size()) != kVersion)
      throw Malformed("it is not of version 2.0; 'rosbag fix' converts older bags");
    const Ros1Record header = ros1RecordAt(file, kRos1Magic.size() + kVersion.size());
    if (const auto cipher = header.fields.find("encryptor");
        cipher && !cipher->ends_with("NoEncryptor"))
      throw Malformed("it is encrypted; 'rosbag decrypt' undoes that");
    BagOutline outline{header.data + header.size};
    const auto index = header.fields.number<std::uint64_t>("index_pos");
    if (index < outline.start) return outline;
    outline.end = index;
    try {
      readIndex(file, outline);
      outline.closed = outline.chunks.size() == header.fields.number<std::uint32_t>("chunk_count");
    } catch (const Malformed&) {
      outline.closed = false;
    }
    return outline;
  }

  BagRecord readRecord(ByteWindow& bytes, std::uint64_t offset) override {
    const Ros1Record raw = ros1RecordAt(bytes, offset);
    BagRecord record{.end = raw.data + raw.size, .data = raw.data, .data_size = raw.size};
    if (raw.op() == Ros1Op::kMessage) {
      record.kind = BagRecord::Kind::kMessage;
      record.channel = raw.fields.number<std::uint32_t>("conn");
      const auto [seconds, nanoseconds] = raw.fields.number<std::array<std::uint32_t, 2>>("time");
      record.arrival = seconds * kSecond + nanoseconds;
    } else if (raw.op() == Ros1Op::kChunk) {
      record.kind = BagRecord::Kind::kChunk;
      record.compression = ros1Compression(raw.fields.text("compression"));
      record.unpacked_size = raw.fields.number<std::uint32_t>("size");
      // The recorder writes a chunk's sizes when it has finished it.
      if (raw.size == 0 && record.unpacked_size == 0) record.end = record.data_size = UINT64_MAX;
    } else if (raw.op() == Ros1Op::kConnection) {
      const Ros1Fields connection(descriptionAt(bytes, raw.data, raw.size));
      topics_.try_emplace(raw.fields.number<std::uint32_t>("conn"),
                          std::string(raw.fields.text("topic")),
                          std::string(connection.text("type")), Serialisation::kRos1);
    }
    return record;
  }

  const BagTopic* topicOf(std::uint32_t channel) override {
    const auto found = topics_.find(channel);
    return found == topics_.end() ? nullptr : &found->second;
  }

 private:
  void readIndex(ByteWindow& file, BagOutline& outline) {
    std::uint64_t offset = outline.end.value();
    if (offset > file.size()) throw CutShort();
    for (; offset < file.size(); offset = readRecord(file, offset).end) {
      const Ros1Record raw = ros1RecordAt(file, offset);
      if (raw.op() != Ros1Op::kChunkInfo) continue;
      std::vector<std::uint32_t> channels;
      for (ByteReader counts(descriptionAt(file, raw.data, raw.size)); counts.left() > 0;
           counts.take(4))
        channels.push_back(counts.read<std::uint32_t>());
      outline.chunks[raw.fields.number<std::uint64_t>("chunk_pos")] = std::move(channels);
    }
  }

  std::map<std::uint32_t, BagTopic> topics_;
};

}  // namespace

std::unique_ptr<RecordFormat> ros1Format() { return std::make_unique<Ros1Format>(); }

}  // namespace boresight
