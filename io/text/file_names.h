#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/time.h"

// What the names of image files say about cameras and time. Names are given without extensions.
namespace boresight {

/// Goes by the file's extension.
[[nodiscard]] bool isPictureFile(const std::filesystem::path& file);

/// With runs of digits compared by value, so that "img9" comes before "img10".
[[nodiscard]] bool naturallyBefore(const std::string& a, const std::string& b);

/// Groups names such as left1, left2, right1, right2 by camera, as indices into `names`. If they do
/// not form series with shared numbers, all belong to one camera, under an empty key.
[[nodiscard]] std::map<std::string, std::vector<std::size_t>> splitByCamera(
    std::span<const std::string> names);

/// The times, if every name holds a different Unix time in seconds, milli-, micro- or nanoseconds.
[[nodiscard]] std::optional<std::vector<Nanoseconds>> stampsIn(std::span<const std::string> names);

/// Assigns an instant to each name of each camera. Names share an instant if they are equal, or
/// become equal once each camera's own prefix, suffix and leading zeros are removed.
[[nodiscard]] std::vector<std::vector<std::size_t>> pairByName(
    const std::vector<std::vector<std::string>>& cameras);

}  // namespace boresight
