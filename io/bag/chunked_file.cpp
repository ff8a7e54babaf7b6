#include "io/bag/chunked_file.h"

#include <utility>

#include <fmt/core.h>
#include <zlib.h>

#include "core/base/executor.h"
#include "io/binary/loss.h"

namespace boresight {
namespace {

using RecordKind = BagRecord::Kind;

/// A compressed chunk. One that is `cut` has lost its end, and its stated sizes mean nothing.
struct PackedChunk {
  BagRecord record;
  bool cut = false;
};

std::string unpackChunk(const BinaryFile& file, const PackedChunk& chunk) {
  const BagRecord& record = chunk.record;
  const std::uint64_t stated = std::max(record.data_size, chunk.cut ? 0 : record.unpacked_size);
  if (stated > kLargestChunk) {
    throw Malformed(fmt::format("a chunk of {} is past the limit of {}", formatBytes(stated),
                                formatBytes(kLargestChunk)));
  }
  Unpacked result = unpack(record.compression, file.read(record.data, record.data_size),
                           chunk.cut ? kLargestChunk : record.unpacked_size);
  const std::string& bytes = result.bytes;
  if (!chunk.cut && (!result.whole || bytes.size() != record.unpacked_size))
    throw Malformed("a chunk unpacks to less than it states");
  if (!chunk.cut && record.crc != 0 &&
      record.crc != crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()))
    throw Malformed("a chunk's checksum is wrong");
  return std::move(result.bytes);
}

/// One pass over a file's records.
class RecordWalk {
 public:
  RecordWalk(const BinaryFile& file, RecordFormat& format, const BagVisitor& visitor,
             std::vector<PackedChunk>& chunks, Findings& notices)
      : file_(&file),
        format_(&format),
        visitor_(&visitor),
        chunks_(&chunks),
        notices_(&notices),
        window_(file) {}

  void run(const Progress& progress) {
    outline_ = format_->readOutline(window_);
    end_ = std::min(outline_.closed ? file_->size() : file_->writtenSize(),
                    outline_.end.value_or(UINT64_MAX));
    whole_until_ = outline_.start;
    for (std::uint64_t offset = outline_.start, told = 0; offset < end_;) {
      if (offset - told > kBatchSize) {
        progress("Reading the log", static_cast<double>(offset) / static_cast<double>(end_));
        told = offset;
      }
      try {
        offset = step(offset);
      } catch (const Malformed& fault) {
        offset = recover(offset, fault);
      }
    }
    unpackWaiting();
    if (outline_.closed) return;
    // A copy that is cut short still says where its data ended.
    const std::uint64_t size = outline_.end.value_or(file_->size());
    const bool all_data = data_ended_ || outline_.end == whole_until_;
    addOrCount(
        *notices_,
        all_data ? inputWarning("no_index", file_->place(),
                                "its index is cut short or damaged, but no message is lost by that")
                 : cutShortNotice(file_->place(), span_, size - std::min(whole_until_, size)));
  }

 private:
  /// This much is unpacked at a time, on all cores.
  static constexpr std::uint64_t kBatchSize = 8'000'000;

  /// Returns where the next record begins.
  std::uint64_t step(std::uint64_t offset) {
    const BagRecord record = format_->readRecord(window_, offset);
    if (record.kind == RecordKind::kEndOfData) {
      data_ended_ = true;
      return end_;
    }
    const bool cut = record.end > end_;
    const auto next = outline_.chunks.upper_bound(offset);
    if ((cut && (outline_.closed || record.kind != RecordKind::kChunk)) ||
        (next != outline_.chunks.end() && next->first < record.end))
      throw CutShort();
    if (record.kind == RecordKind::kChunk && isWanted(offset)) addChunk({record, cut});
    if (record.kind == RecordKind::kMessage) {
      unpackWaiting();
      visit(window_, record, 0);
    }
    if (!cut) whole_until_ = record.end;
    return record.end;
  }

  /// Reports the damage, and returns the offset of the next chunk that the index lists.
  std::uint64_t recover(std::uint64_t offset, const Malformed& fault) {
    const auto next = outline_.chunks.upper_bound(offset);
    const std::uint64_t resume = next == outline_.chunks.end() ? end_ : std::min(next->first, end_);
    if (resume < end_ || outline_.closed || dynamic_cast<const CutShort*>(&fault) == nullptr)
      report(offset, resume - offset, fault.what());
    return resume;
  }

  void report(std::uint64_t offset, std::uint64_t size, const std::string& cause) {
    addOrCount(*notices_, damageNotice(file_->place(), span_, offset, size, cause));
  }

  bool isWanted(std::uint64_t chunk) {
    const auto found = outline_.chunks.find(chunk);
    return found == outline_.chunks.end() || found->second.empty() ||
           std::ranges::any_of(found->second, [&](std::uint32_t channel) {
             const BagTopic* topic = format_->topicOf(channel);
             return topic == nullptr || visitor_->wanted(*topic) > 0;
           });
  }

  void addChunk(PackedChunk chunk) {
    BagRecord& record = chunk.record;
    record.data_size = std::min(record.data_size, end_ - std::min(record.data, end_));
    if (record.compression == Compression::kNone) {
      unpackWaiting();
      whole_until_ = walkChunk(window_, record.data, record.data + record.data_size, chunk, 0);
      return;
    }
    chunks_->push_back(chunk);
    waiting_size_ += std::min(record.unpacked_size, kBatchSize) + record.data_size;
    if (waiting_size_ > kBatchSize || chunk.cut) unpackWaiting();
  }

  void unpackWaiting() {
    const std::size_t first = std::exchange(walked_, chunks_->size());
    if (first == walked_) return;
    waiting_size_ = 0;
    std::vector<std::string> contents(walked_ - first);
    std::vector<std::string> faults(contents.size());
    executor_.forEach(contents.size(), [&](std::size_t i) {
      try {
        contents[i] = unpackChunk(*file_, (*chunks_)[first + i]);
      } catch (const Malformed& fault) {
        faults[i] = fault.what();
      }
    });
    for (std::size_t i = 0; i < contents.size(); ++i) {
      const PackedChunk& chunk = (*chunks_)[first + i];
      if (!faults[i].empty()) report(chunk.record.data, chunk.record.data_size, faults[i]);
      ByteWindow bytes(std::move(contents[i]));
      const std::uint64_t whole = walkChunk(bytes, 0, bytes.size(), chunk, first + i + 1);
      if (chunk.cut && whole > 0)
        whole_until_ = chunk.record.data + chunk.record.data_size * whole / bytes.size();
    }
  }

  /// Returns where its last whole record ends.
  std::uint64_t walkChunk(ByteWindow& bytes, std::uint64_t offset, std::uint64_t end,
                          const PackedChunk& chunk, std::uint64_t block) {
    try {
      while (offset < end) {
        const BagRecord record = format_->readRecord(bytes, offset);
        if (record.end > end) throw CutShort();
        if (record.kind == RecordKind::kMessage) visit(bytes, record, block);
        offset = record.end;
      }
    } catch (const Malformed& fault) {
      if (!chunk.cut) report(block == 0 ? offset : chunk.record.data, end - offset, fault.what());
    }
    return offset;
  }

  void visit(ByteWindow& bytes, const BagRecord& record, std::uint64_t block) {
    span_.add(record.arrival);
    const BagTopic* topic = format_->topicOf(record.channel);
    if (topic == nullptr) {
      addOrCount(
          *notices_,
          inputWarning("unknown_topic", file_->place(),
                       "a message is of a topic that the file does not describe, and is skipped"));
    } else if (const std::uint64_t wanted = visitor_->wanted(*topic); wanted > 0) {
      visitor_->visit({*topic,
                       record.arrival,
                       {block, record.data, record.data_size},
                       bytes.at(record.data, std::min(wanted, record.data_size))});
    }
  }

  const BinaryFile* file_;
  RecordFormat* format_;
  const BagVisitor* visitor_;
  std::vector<PackedChunk>* chunks_;
  Findings* notices_;
  ByteWindow window_;
  Executor executor_{0};
  BagOutline outline_;
  std::uint64_t end_ = 0;
  std::uint64_t whole_until_ = 0;
  bool data_ended_ = false;
  TimeSpan span_;
  std::size_t walked_ = 0;  ///< The number of chunks done; later ones wait to be unpacked.
  std::uint64_t waiting_size_ = 0;
};

/// A message's block is 0 in the file itself, and otherwise the compressed chunk, counted from 1.
class ChunkedFile final : public BagFile {
 public:
  ChunkedFile(std::unique_ptr<BinaryFile> file, std::unique_ptr<RecordFormat> format,
              std::shared_ptr<ChunkCache> cache)
      : file_(std::move(file)), format_(std::move(format)), cache_(std::move(cache)) {}

  void scan(const BagVisitor& visitor, Findings& notices, const Progress& progress) override {
    file_->setReadAhead(false);
    try {
      RecordWalk(*file_, *format_, visitor, chunks_, notices).run(progress);
    } catch (const Malformed& fault) {
      throw Error(file_->place(), fmt::format("the bag's header cannot be read: {}", fault.what()),
                  "Convert it, or copy it again from the recorder");
    }
    file_->setReadAhead(true);
  }

  [[nodiscard]] std::string read(const MessagePlace& place) const override {
    if (place.block == 0) return file_->read(place.offset, place.size);
    const PackedChunk& chunk = chunks_.at(place.block - 1);
    const std::shared_ptr<const std::string> bytes =
        cache_->get({this, place.block}, std::min(chunk.record.unpacked_size, kLargestChunk),
                    [&] { return unpackChunk(*file_, chunk); });
    ByteReader reader(*bytes);
    reader.take(place.offset);
    return std::string(reader.take(place.size));
  }

 private:
  std::unique_ptr<BinaryFile> file_;
  std::unique_ptr<RecordFormat> format_;
  std::shared_ptr<ChunkCache> cache_;
  std::vector<PackedChunk> chunks_;
};

}  // namespace

std::unique_ptr<BagFile> openChunkedFile(std::unique_ptr<BinaryFile> file,
                                         std::unique_ptr<RecordFormat> format,
                                         std::shared_ptr<ChunkCache> cache) {
  return std::make_unique<ChunkedFile>(std::move(file), std::move(format), std::move(cache));
}

}  // namespace boresight
