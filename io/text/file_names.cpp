#include "io/text/file_names.h"

#include <algorithm>
#include <set>

#include "core/text/strings.h"

namespace boresight {
namespace {

using Words = std::vector<std::string>;

bool isNumeral(char letter) { return letter >= '0' && letter <= '9'; }

/// Runs of digits, and the runs between them.
Words wordsOf(const std::string& name) {
  Words words;
  for (const char letter : name) {
    if (words.empty() || isNumeral(letter) != isNumeral(words.back().back())) words.emplace_back();
    words.back() += letter;
  }
  return words;
}

std::string withoutZeros(const std::string& word) {
  return word.substr(std::min(word.find_first_not_of('0'), word.size() - 1));
}

/// Each name without the words that all of them begin and end with.
Words varyingParts(std::span<const std::string> names, bool keep_zeros) {
  std::vector<Words> split;
  std::ranges::transform(names, std::back_inserter(split), wordsOf);
  const auto strip = [&](bool front) {
    const auto end = [&](const Words& words) { return front ? words.front() : words.back(); };
    while (std::ranges::all_of(split, [&](const Words& words) {
      return words.size() > 1 && end(words) == end(split.front());
    })) {
      for (Words& words : split) words.erase(front ? words.begin() : words.end() - 1);
    }
  };
  if (!split.empty()) strip(true);
  if (!split.empty()) strip(false);
  Words parts(split.size());
  for (std::size_t i = 0; i < split.size(); ++i) {
    for (const std::string& word : split[i]) parts[i] += keep_zeros ? word : withoutZeros(word);
  }
  return parts;
}

std::size_t distinct(const Words& words) { return std::set(words.begin(), words.end()).size(); }

/// Groups the names into series, taking as the index the number that has `numbers_after` others
/// after it. Empty if two names would have the same series and index.
std::map<std::string, std::map<std::string, std::size_t>> seriesOf(
    std::span<const std::string> names, int numbers_after) {
  std::map<std::string, std::map<std::string, std::size_t>> series;
  for (std::size_t i = 0; i < names.size(); ++i) {
    Words words = wordsOf(names[i]);
    std::ranges::reverse(words);
    std::string camera;
    std::string index;
    int numbers = 0;
    for (const std::string& word : words) {
      const bool is_index = isNumeral(word.front()) && numbers++ == numbers_after;
      (is_index ? index : camera).insert(0, is_index ? withoutZeros(word) : word);
    }
    camera.erase(camera.find_last_not_of("_-. ") + 1);
    camera.erase(0, camera.find_first_not_of("_-. "));
    if (!series[camera].emplace(index, i).second) return {};
  }
  return series;
}

}  // namespace

bool isPictureFile(const std::filesystem::path& file) {
  constexpr std::array kExtensions{".png",  ".jpg", ".jpeg", ".tif",
                                   ".tiff", ".pgm", ".ppm",  ".bmp"};
  return std::ranges::count(kExtensions, lowercase(file.extension().string())) > 0;
}

bool naturallyBefore(const std::string& a, const std::string& b) {
  const auto key = [](const std::string& name) {
    std::vector<std::pair<std::size_t, std::string>> words;
    for (const std::string& word : wordsOf(name)) {
      const std::string digits = isNumeral(word.front()) ? withoutZeros(word) : "";
      words.emplace_back(digits.size(), digits.empty() ? word : digits);
    }
    return std::pair(words, name);
  };
  return key(a) < key(b);
}

std::map<std::string, std::vector<std::size_t>> splitByCamera(std::span<const std::string> names) {
  std::map<std::string, std::vector<std::size_t>> best;
  for (int numbers_after = 0; numbers_after < 2; ++numbers_after) {
    const auto series = seriesOf(names, numbers_after);
    std::map<std::string, int> uses;
    for (const auto& [camera, files] : series) {
      for (const auto& [index, file] : files) ++uses[index];
    }
    // A stray file is a series of its own, and shares no index.
    std::map<std::string, std::vector<std::size_t>> cameras;
    std::size_t taken = 0;
    for (const auto& [camera, files] : series) {
      const auto shared =
          std::ranges::count_if(files, [&](const auto& file) { return uses[file.first] > 1; });
      if (camera.empty() || 2 * shared < std::ssize(files)) continue;
      for (const auto& [index, file] : files) cameras[camera].push_back(file);
      taken += files.size();
    }
    if (cameras.size() > 1 && cameras.size() < uses.size() && 5 * taken >= 4 * names.size() &&
        (best.empty() || cameras.size() < best.size()))
      best = cameras;
  }
  if (!best.empty()) return best;
  for (std::size_t i = 0; i < names.size(); ++i) best[""].push_back(i);
  return best;
}

std::optional<std::vector<Nanoseconds>> stampsIn(std::span<const std::string> names) {
  std::vector<Nanoseconds> stamps;
  for (const std::string& name : names) {
    const std::size_t end = name.find_last_of("0123456789") + 1;
    const std::size_t start = name.find_last_not_of("0123456789.", end - 1) + 1;
    const std::string number = start < end ? name.substr(start, end - start) : "";
    const std::size_t digits = std::min(number.find('.'), number.size());
    // Unix seconds have ten digits and begin with 1 from 2001 to 2033, with 2 until 2065.
    if (digits < 10 || digits > 19 || digits % 3 != 1 || (number[0] != '1' && number[0] != '2'))
      return std::nullopt;
    constexpr std::array<Nanoseconds, 4> kUnits{kSecond, kMillisecond, 1000, 1};
    const std::optional<Nanoseconds> stamp = parseTime(number, kUnits.at((digits - 10) / 3));
    if (!stamp) return std::nullopt;
    stamps.push_back(*stamp);
  }
  if (std::set(stamps.begin(), stamps.end()).size() < stamps.size()) return std::nullopt;
  return stamps;
}

std::vector<std::vector<std::size_t>> pairByName(const std::vector<Words>& cameras) {
  std::vector<Words> keys = cameras;
  const auto all_of = [](const std::vector<Words>& lists) {
    Words all;
    for (const Words& list : lists) all.insert(all.end(), list.begin(), list.end());
    return all;
  };
  for (const bool keep_zeros : {true, false}) {
    std::vector<Words> parts;
    bool unique = true;
    for (const Words& names : cameras) {
      parts.push_back(varyingParts(names, keep_zeros));
      unique = unique && distinct(parts.back()) == names.size();
    }
    if (unique && distinct(all_of(parts)) < distinct(all_of(keys))) keys = parts;
  }
  Words order = all_of(keys);
  std::ranges::sort(order, naturallyBefore);
  std::map<std::string, std::size_t> numbers;
  for (const std::string& key : order) numbers.emplace(key, numbers.size());
  std::vector<std::vector<std::size_t>> instants(keys.size());
  for (std::size_t camera = 0; camera < keys.size(); ++camera) {
    for (const std::string& key : keys[camera]) instants[camera].push_back(numbers[key]);
  }
  return instants;
}

}  // namespace boresight
