#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace boresight {

/// The pixel bytes of a PNG file that is not interlaced, row by row, with 16-bit samples high byte
/// first. libspng inflates a row at a time with zlib, which takes most of a replay's time;
/// libdeflate takes the whole image in under half of that. Empty if anything is amiss, for libspng
/// to name.
[[nodiscard]] std::optional<std::vector<std::uint8_t>> inflatePngRows(std::string_view file,
                                                                      std::size_t width,
                                                                      std::size_t height,
                                                                      std::size_t pixel_bytes);

}  // namespace boresight
