#include "core/bag/bag_parts.h"

#include <set>

#include <fmt/core.h>

#include "core/bag/chunked_file.h"
#include "core/bag/sqlite_file.h"
#include "core/bag/sqlite_pages.h"
#include "core/log/file_names.h"
#include "core/text/files.h"
#include "core/text/yaml.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// Each stays open.
constexpr std::size_t kMostParts = 400;

/// "flight_3.mcap" for "flight_3.mcap.zstd".
fs::path unpackedName(const fs::path& file) {
  constexpr std::array kEndings{".zstd", ".zst", ".lz4", ".active"};
  return std::ranges::count(kEndings, file.extension()) > 0 ? file.stem() : file.filename();
}

std::string partStem(const fs::path& file) { return unpackedName(file).stem(); }

/// Beside images there may be another program's database or archive.
bool isBagPart(const fs::path& file) {
  constexpr std::array kExtensions{".bag", ".db3", ".mcap"};
  return !file.filename().string().starts_with('.') &&
         std::ranges::count(kExtensions, lowercase(unpackedName(file).extension().string())) > 0 &&
         isBagFile(file);
}

/// A recorder that splits ends each name in "_0", "_1" and so on.
std::optional<double> partNumber(const fs::path& file) {
  const std::string stem = partStem(file);
  const std::size_t mark = stem.rfind('_');
  if (mark == std::string::npos ||
      stem.find_first_not_of("0123456789", mark + 1) != std::string::npos)
    return std::nullopt;
  return parseNumber(stem.substr(mark + 1));
}

/// The name without its digits: ROS 1 puts each part's own date before the number.
std::string partFamily(const fs::path& file) {
  std::string stem = partStem(file);
  std::erase_if(stem, [](char c) { return c >= '0' && c <= '9'; });
  return stem;
}

/// The stems that a ROS 2 bag's metadata.yaml lists. A recorder that crashes leaves none.
std::set<std::string> listedParts(const fs::path& folder, Notices& notices) {
  std::set<std::string> stems;
  if (!isThere(folder / "metadata.yaml")) return stems;
  try {
    for (const YamlValue& entry : YamlValue::load(folder / "metadata.yaml")
                                      .at("rosbag2_bagfile_information")
                                      .at("relative_file_paths")
                                      .items())
      stems.insert(partStem(entry.text()));
  } catch (const Error& error) {
    notices.push_back(
        {"bad_metadata", {}, fmt::format("{} The bag is read without it", error.what())});
  }
  return stems;
}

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

/// ROS 2 can compress each message. No CDR begins as a compressed frame does.
bool isPackedMessage(std::string_view bytes, Serialisation serialisation) {
  return serialisation == Serialisation::kCdr && frameCompression(bytes) != Compression::kNone;
}

}  // namespace

bool isBagFile(const fs::path& file) {
  const std::string head = headOfFile(file);
  return head.starts_with(kRos1Magic) || head.starts_with(kMcapMagic) ||
         head.starts_with(kSqliteMagic) || frameCompression(head) != Compression::kNone;
}

std::vector<fs::path> findBagParts(const fs::path& folder, Notices& notices) {
  // Playing a packed bag leaves an unpacked copy beside it, which comes first here.
  std::map<std::string, fs::path, decltype(&naturallyBefore)> by_stem(naturallyBefore);
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const fs::path& file = entry.path();
    if (!isBagPart(file)) continue;
    fs::path& known = by_stem.try_emplace(partStem(file), file).first->second;
    known = std::min(known, file);
  }
  if (by_stem.empty()) return {};
  const std::set<std::string> listed = listedParts(folder, notices);
  for (const std::string& stem : listed) {
    if (!by_stem.contains(stem))
      addNotice(notices, {"missing_file", inFile(folder),
                          "the part " + excerpt(stem) +
                              " is missing or unreadable, and its messages are lost"});
  }
  std::vector<fs::path> parts;
  std::set<std::optional<double>> numbers;
  std::set<std::string> families;
  std::vector<std::string> names;
  for (const auto& [stem, file] : by_stem) {
    parts.push_back(file);
    numbers.insert(partNumber(file));
    families.insert(partFamily(file));
    if (names.size() < 3) names.push_back(excerpt(file.filename().string()));
  }
  const bool all_listed =
      std::ranges::all_of(by_stem, [&](const auto& entry) { return listed.contains(entry.first); });
  const bool split =
      numbers.size() == parts.size() && !numbers.contains(std::nullopt) && families.size() == 1;
  if (parts.size() > 1 && !all_listed && !split) {
    throw Error(inFile(folder),
                fmt::format("it holds {} bags that are not parts of one, such as {}", parts.size(),
                            joinNames(names)),
                "Name one of them");
  }
  for (auto number = numbers.begin(); split && listed.empty() && std::next(number) != numbers.end();
       ++number) {
    if (*std::next(number) > number->value() + 1.0)
      addNotice(notices, {"missing_file", inFile(folder),
                          fmt::format("part {} is missing, and its messages are lost",
                                      number->value() + 1.0)});
  }
  if (parts.size() > kMostParts) {
    throw Error(inFile(folder),
                fmt::format("{} parts are past the limit of {}", parts.size(), kMostParts),
                "Move the parts that you need into a folder of their own");
  }
  return parts;
}

BagParts::BagParts(std::span<const fs::path> files,
                   const std::function<std::size_t(const BagTopic&)>& wanted,
                   const std::function<void(std::size_t, const BagMessage&)>& visit,
                   Notices& notices, const Progress& progress) {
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
      // Open files outlive their names, so nothing is left behind however the program ends.
      if (std::error_code error; content != files[i]) remove(content, error);
      files_.back()->scan({wanted, visit_unpacked}, notices, own);
    } catch (const Error& error) {
      if (files.size() == 1) throw;
      notices.push_back(
          {"unreadable_part", {}, fmt::format("{} This part is left out", error.what())});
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
