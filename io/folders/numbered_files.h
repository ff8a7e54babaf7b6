#pragma once

#include <functional>
#include <map>

#include "io/log/image_series.h"

// Folders whose files are named by a number, and get their times from a list beside them.
namespace boresight {

/// The names of the wanted files whose stem is a whole number, by that number.
[[nodiscard]] std::map<std::int64_t, std::string> listNumberedFiles(
    const std::filesystem::path& folder, bool (*wanted)(const std::filesystem::path&));

struct StampedFile {
  Nanoseconds time = 0;
  std::string name;
};

/// In the order of time. Files without a time, or with one that repeats or leaps, are left out and
/// counted in `notices`.
[[nodiscard]] std::vector<StampedFile> stampFiles(
    const std::map<std::int64_t, std::string>& files,
    const std::function<std::optional<Nanoseconds>(std::int64_t)>& time_of, const Place& place,
    Findings& notices);

/// Gives the stream their times and their format. There must be at least one.
[[nodiscard]] std::unique_ptr<ImageFiles> probeImageFiles(const std::filesystem::path& folder,
                                                          std::span<const StampedFile> files,
                                                          CameraStream& stream);

}  // namespace boresight
