#include "core/text/strings.h"
#include "io/bag/record_format.h"

namespace boresight {
namespace {

enum class McapOp : std::uint8_t {
  kHeader = 1,
  kFooter = 2,
  kSchema = 3,
  kChannel = 4,
  kMessage = 5,
  kChunk = 6,
  kChunkIndex = 8,
  kDataEnd = 15,
};

/// An opcode and a length stand before each record's content.
constexpr std::uint64_t kMcapPrefix = 9;

Compression mcapCompression(std::string_view name) {
  if (name.empty()) return Compression::kNone;
  if (name == "zstd") return Compression::kZstd;
  if (name == "lz4") return Compression::kLz4;
  throw Malformed("a chunk's compression is " + excerpt(name) + ", not zstd or lz4");
}

void readMcapMessage(ByteWindow& bytes, std::uint64_t content, BagRecord& record) {
  constexpr std::uint64_t kFields = 22;
  if (record.end - content < kFields) throw Malformed("a message's record is too short");
  ByteReader fields(bytes.at(content, kFields));
  record.kind = BagRecord::Kind::kMessage;
  record.channel = fields.read<std::uint16_t>();
  fields.take(4);  // sequence
  record.arrival =
      static_cast<Nanoseconds>(std::min<std::uint64_t>(fields.read<std::uint64_t>(), kMaxTime));
  record.data = content + kFields;
  record.data_size = record.end - record.data;
}

void readMcapChunk(ByteWindow& bytes, std::uint64_t content, BagRecord& record) {
  record.kind = BagRecord::Kind::kChunk;
  record.unpacked_size = bytes.numberAt<std::uint64_t>(content + 16);
  record.crc = bytes.numberAt<std::uint32_t>(content + 24);
  const std::uint64_t name_size = bytes.numberAt<std::uint32_t>(content + 28);
  record.compression = mcapCompression(descriptionAt(bytes, content + 32, name_size));
  record.data = content + 40 + name_size;
  if (record.data > record.end) throw Malformed("a chunk's record is too short");
  record.data_size =
      std::min(bytes.numberAt<std::uint64_t>(record.data - 8), record.end - record.data);
}

class McapFormat final : public RecordFormat {
 public:
  BagOutline readOutline(ByteWindow& file) override {
    constexpr std::uint64_t kFooterSize = kMcapPrefix + 20;
    BagOutline outline{kMcapMagic.size()};
    if (file.size() < kFooterSize + 2 * kMcapMagic.size()) return outline;
    const std::uint64_t footer = file.size() - kMcapMagic.size() - kFooterSize;
    outline.closed = file.at(footer + kFooterSize, kMcapMagic.size()) == kMcapMagic;
    const auto summary = file.numberAt<std::uint64_t>(footer + kMcapPrefix);
    if (!outline.closed || summary == 0) return outline;
    try {
      for (std::uint64_t offset = summary; offset < footer;) {
        const std::uint64_t end = readRecord(file, offset).end;
        if (file.numberAt<McapOp>(offset) == McapOp::kChunkIndex)
          readChunkIndex(
              ByteReader(descriptionAt(file, offset + kMcapPrefix, end - offset - kMcapPrefix)),
              outline);
        offset = end;
      }
    } catch (const Malformed&) {
      outline.chunks.clear();
    }
    return outline;
  }

  BagRecord readRecord(ByteWindow& bytes, std::uint64_t offset) override {
    const auto op = bytes.numberAt<McapOp>(offset);
    const auto size = bytes.numberAt<std::uint64_t>(offset + 1);
    const std::uint64_t content = offset + kMcapPrefix;
    // A writer may leave a length of all ones until it has finished the record.
    BagRecord record{.end = content + std::min(size, UINT64_MAX - content)};
    if (op < McapOp::kHeader) throw Malformed("a record has no opcode");
    if (op == McapOp::kMessage) readMcapMessage(bytes, content, record);
    if (op == McapOp::kChunk) readMcapChunk(bytes, content, record);
    if (op == McapOp::kDataEnd || op == McapOp::kFooter) record.kind = BagRecord::Kind::kEndOfData;
    if (op == McapOp::kChannel) readChannel(ByteReader(descriptionAt(bytes, content, size)));
    if (op == McapOp::kSchema) readSchema(bytes, content, size);
    return record;
  }

  const BagTopic* topicOf(std::uint32_t channel) override {
    const auto found = channels_.find(channel);
    if (found == channels_.end()) return nullptr;
    auto& [schema, topic] = found->second;
    if (topic.type.empty() && schemas_.contains(schema))
      std::tie(topic.type, topic.definition) = schemas_[schema];
    return schema == 0 || !topic.type.empty() ? &topic : nullptr;
  }

 private:
  struct Channel {
    std::uint16_t schema = 0;
    BagTopic topic;
  };

  static void readChunkIndex(ByteReader fields, BagOutline& outline) {
    fields.take(16);  // The times of its first and last message.
    std::vector<std::uint32_t>& channels = outline.chunks[fields.read<std::uint64_t>()];
    fields.take(8);  // Its length.
    for (ByteReader indexes(fields.sized()); indexes.left() > 0; indexes.take(8))
      channels.push_back(indexes.read<std::uint16_t>());
  }

  void readSchema(ByteWindow& bytes, std::uint64_t content, std::uint64_t size) {
    const auto id = bytes.numberAt<std::uint16_t>(content);
    const std::string type(
        descriptionAt(bytes, content + 6, bytes.numberAt<std::uint32_t>(content + 2)));
    std::string definition;
    if (type.starts_with(kPx4Package)) {
      ByteReader fields(descriptionAt(bytes, content, size));
      fields.take(6 + type.size());
      if (fields.sized() == "ros2msg") definition = fields.sized();
    }
    schemas_.try_emplace(id, type, std::move(definition));
  }

  void readChannel(ByteReader fields) {
    const auto id = fields.read<std::uint16_t>();
    Channel channel{fields.read<std::uint16_t>(), {std::string(fields.sized()), {}}};
    const std::string_view encoding = fields.sized();
    if (encoding == "ros1") channel.topic.serialisation = Serialisation::kRos1;
    if (encoding == "cdr") channel.topic.serialisation = Serialisation::kCdr;
    channels_.try_emplace(id, std::move(channel));
  }

  std::map<std::uint16_t, std::pair<std::string, std::string>>
      schemas_;  ///< A type and its definition.
  std::map<std::uint32_t, Channel> channels_;
};

}  // namespace

std::unique_ptr<RecordFormat> mcapFormat() { return std::make_unique<McapFormat>(); }

}  // namespace boresight
