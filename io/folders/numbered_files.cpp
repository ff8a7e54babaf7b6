#include "io/folders/numbered_files.h"

#include "core/text/strings.h"
#include "io/log/stamp_order.h"

namespace boresight {

std::map<std::int64_t, std::string> listNumberedFiles(
    const std::filesystem::path& folder, bool (*wanted)(const std::filesystem::path&)) {
  std::map<std::int64_t, std::string> files;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const std::string stem = entry.path().stem();
    if (!wanted(entry.path()) || stem.find_first_not_of("0123456789") != std::string::npos)
      continue;
    if (const std::optional<std::int64_t> number = parseTime(stem, 1))
      files.emplace(*number, entry.path().filename());
  }
  return files;
}

std::vector<StampedFile> stampFiles(
    const std::map<std::int64_t, std::string>& files,
    const std::function<std::optional<Nanoseconds>(std::int64_t)>& time_of, const Place& place,
    Findings& notices) {
  MessageTimes times;
  std::vector<std::string> names;
  for (const auto& [number, name] : files) {
    if (const std::optional<Nanoseconds> time = time_of(number)) {
      times.stamps.push_back(*time);
      names.push_back(name);
    } else {
      addOrCount(notices, inputWarning("stray_image", place,
                                       excerpt(name) + " has no time of its own, and is left out"));
    }
  }
  std::vector<StampedFile> stamped;
  for (const std::size_t i : orderByStamp(times, place, notices))
    stamped.push_back({times.stamps[i], names[i]});
  return stamped;
}

std::unique_ptr<ImageFiles> probeImageFiles(const std::filesystem::path& folder,
                                            std::span<const StampedFile> files,
                                            CameraStream& stream) {
  auto images = std::make_unique<ImageFiles>(folder);
  for (const auto& [time, name] : files) {
    stream.times.push_back(time);
    images->add(name);
  }
  images->probe(stream);
  return images;
}

}  // namespace boresight
