#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "core/base/error.h"
#include "core/image/image.h"
#include "io/codecs/false_colour.h"

namespace boresight {

/// Decodes a PNG, JPEG, TIFF, PGM or PPM file, recognised by content, at its own depth. Colour
/// becomes grey, and a radiometric JPEG gives its raw counts. A damaged file is an Error, never a
/// partly filled picture.
[[nodiscard]] Image readImageFile(const std::filesystem::path& file);

/// As above, for colours of that palette. If none is given it is guessed, and returned there.
[[nodiscard]] Image readImageFile(const std::filesystem::path& file,
                                  std::optional<Palette>& palette);

/// The same for a file's bytes. `origin` names them in errors.
[[nodiscard]] Image decodeImage(std::string_view bytes, std::optional<Palette>& palette,
                                const Place& origin);

inline constexpr const char* kPastImageLimits =
    "empty, or past the limits of 16384 a side and 64 megapixels";
/// Whether an image of that size is within the limits.
[[nodiscard]] bool isImageSize(std::int64_t width, std::int64_t height);

/// Throws an Error at `place` if the images of that camera would be past the limits.
void checkImageSize(int width, int height, const std::string& camera, const Place& place);

/// Sets the pixels from interleaved samples of any number of channels. At 16 bits, only colour gets
/// a palette.
void fillGrey(std::span<const std::uint16_t> samples, std::optional<Palette>& palette,
              Image& image);
void fillGrey(std::span<const std::uint8_t> samples, std::optional<Palette>& palette, Image& image);

[[nodiscard]] std::string encodePng(const Image& image);

}  // namespace boresight
