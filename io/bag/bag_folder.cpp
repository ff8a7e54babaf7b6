#include "io/bag/bag_folder.h"

#include <map>
#include <set>

#include <fmt/core.h>

#include "core/text/files.h"
#include "core/text/yaml.h"
#include "io/bag/bag_parts.h"
#include "io/text/file_names.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// Limited because every part keeps a file descriptor open.
constexpr std::size_t kMostParts = 400;

/// "flight_3.mcap" for "flight_3.mcap.zstd".
fs::path unpackedName(const fs::path& file) {
  constexpr std::array kEndings{".zstd", ".zst", ".lz4", ".active"};
  return std::ranges::count(kEndings, file.extension()) > 0 ? file.stem() : file.filename();
}

std::string partStem(const fs::path& file) { return unpackedName(file).stem(); }

/// Checks the content too, since a folder of images may hold another program's database or archive.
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
std::set<std::string> listedParts(const fs::path& folder, Findings& notices) {
  std::set<std::string> stems;
  if (!isThere(folder / "metadata.yaml")) return stems;
  try {
    for (const YamlValue& entry : YamlValue::load(folder / "metadata.yaml")
                                      .at("rosbag2_bagfile_information")
                                      .at("relative_file_paths")
                                      .items())
      stems.insert(partStem(entry.text()));
  } catch (const Error& error) {
    notices.push_back(inputWarning("bad_metadata", {},
                                   fmt::format("{} The bag is read without it", error.what())));
  }
  return stems;
}

}  // namespace

std::vector<fs::path> findBagParts(const fs::path& folder, Findings& notices) {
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
      addOrCount(notices, inputWarning("missing_file", inFile(folder),
                                       "the part " + excerpt(stem) +
                                           " is missing or unreadable, and its messages are lost"));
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
      addOrCount(notices, inputWarning("missing_file", inFile(folder),
                                       fmt::format("part {} is missing, and its messages are lost",
                                                   number->value() + 1.0)));
  }
  if (parts.size() > 1 && !all_listed && !numbers.contains(0.0))
    notices.push_back(
        inputWarning("guessed_parts", inFile(folder),
                     "its numbered bags are read as parts of one recording; if they are flights "
                     "of their own, name one"));
  if (parts.size() > kMostParts) {
    throw Error(inFile(folder),
                fmt::format("{} parts are past the limit of {}", parts.size(), kMostParts),
                "Move the parts that you need into a folder of their own");
  }
  return parts;
}

}  // namespace boresight
