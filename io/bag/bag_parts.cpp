#include "io/bag/bag_parts.h"

#include <fmt/core.h>

#include "io/bag/chunked_file.h"
#include "io/bag/sqlite_file.h"
#include "io/bag/sqlite_pages.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

std::unique_ptr<BagFile> openBagFile(const fs::path& file, const fs::path& name,
                                     const std::shared_ptr<ChunkCache>& cache) {
  const std::string head = headOfFile(file);
  if (head.starts_with(kSqliteMagic)) return openSqliteFile(file, name);
  if (!head.starts_with(kRos1Magic) && !head.starts_with(kMcapMagic))
    throw Error(inFile(name), "what it unpacks to is not a bag",
                "Unpack it, and open what it holds");
  return openChunkedFile(std::make_unique<BinaryFile>(file, name),
                         head.starts_with(kRos1Magic) ? ros1Format() : mcapFormat(), cache);
}

/// ROS 2 can compress each message. No CDR message begins with a compressed frame's magic number.
bool isPackedMessage(std::string_view bytes, Serialisation serialisation) {
  return serialisation == Serialisation::kCdr && frameCompression(bytes) != Compression::kNone;
}

}  // namespace

bool isBagFile(const fs::path& file) {
  const std::string head = headOfFile(file);
  return head.starts_with(kRos1Magic) || head.starts_with(kMcapMagic) ||
         head.starts_with(kSqliteMagic) || frameCompression(head) != Compression::kNone;
}

BagParts::BagParts(std::span<const fs::path> files,
                   const std::function<std::size_t(const BagTopic&)>& wanted,
                   const std::function<void(std::size_t, const BagMessage&)>& visit,
                   Findings& notices, const Progress& progress) {
  const auto cache = std::make_shared<ChunkCache>();
  const auto visit_unpacked = [&](const BagMessage& message) {
    const std::size_t part = files_.size() - 1;
    std::string whole;
    BagMessage plain = message;
    if (isPackedMessage(message.head, message.topic.serialisation)) {
      try {
        whole = read(part, message.place, Serialisation::kCdr);
      } catch (const Malformed&) {
        whole.clear();  // Counted among the stream's incomplete messages.
      }
      plain.head = whole;
    }
    visit(part, plain);
  };
  for (std::size_t i = 0; i < files.size(); ++i) {
    const auto count = static_cast<double>(files.size());
    const Progress own =
        partOf(progress, static_cast<double>(i) / count, static_cast<double>(i + 1) / count);
    try {
      fs::path content = files[i];
      if (frameCompression(headOfFile(content)) != Compression::kNone)
        content =
            unpacked_.emplace_back(std::make_unique<UnpackedFile>(files[i], notices, own))->path();
      files_.push_back(openBagFile(content, files[i], cache));
      // Unlink the unpacked copy now that it is open, so that even a crash leaves nothing behind.
      if (std::error_code error; content != files[i]) remove(content, error);
      files_.back()->scan({wanted, visit_unpacked}, notices, own);
    } catch (const Error& error) {
      if (files.size() == 1) throw;
      notices.push_back(inputWarning("unreadable_part", {},
                                     fmt::format("{} This part is left out", error.what())));
    }
  }
}

std::string BagParts::read(std::size_t part, const MessagePlace& place,
                           Serialisation serialisation) const {
  if (place.size > kLargestChunk)
    throw Malformed(fmt::format("a message of {} is past the limit of {}", formatBytes(place.size),
                                formatBytes(kLargestChunk)));
  std::string bytes = files_.at(part)->read(place);
  if (isPackedMessage(bytes, serialisation))
    bytes = unpack(frameCompression(bytes), bytes, kLargestChunk).bytes;
  return bytes;
}

}  // namespace boresight
