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

/// By its extension.
[[nodiscard]] bool isPictureFile(const std::filesystem::path& file);

/// With runs of digits compared by value, so that "img9" comes before "img10".
[[nodiscard]] bool naturallyBefore(const std::string& a, const std::string& b);

/// Names such as left1, left2, right1, right2 by camera, as positions in `names`. Names that do not
/// fall into series with the same numbers are all one camera's, under an empty key.
[[nodiscard]] std::map<std::string, std::vector<std::size_t>> splitByCamera(
    std::span<const std::string> names);

/// The times, if every name holds a different Unix time in seconds, milli-, micro- or nanoseconds.
[[nodiscard]] std::optional<std::vector<Nanoseconds>> stampsIn(std::span<const std::string> names);

/// Numbers the instants of each camera's names. Names are of one instant if they are the same, or
/// else if they are once each camera's own prefix, suffix and leading zeros are taken off.
[[nodiscard]] std::vector<std::vector<std::size_t>> pairByName(
    const std::vector<std::vector<std::string>>& cameras);

}  // namespace boresight
