#include "io/codecs/annex_b.h"

namespace boresight {
namespace {

constexpr std::string_view kStartCode("\0\0\1", 3);

/// Moves on to the next unit, and returns the first byte of its header.
std::optional<unsigned> takeUnit(std::string_view& units) {
  const std::size_t at = units.find(kStartCode);
  if (at == std::string_view::npos || at + kStartCode.size() == units.size()) return std::nullopt;
  units.remove_prefix(at + kStartCode.size());
  return static_cast<std::uint8_t>(units.front());
}

CodedPicture pictureOfUnit(VideoCodec codec, unsigned header) {
  using enum CodedPicture;
  if (codec == VideoCodec::kH264) {
    const unsigned type = header & 0x1FU;
    if (type == 5) return kIdr;
    return type == 1 || type == 2 ? kPredicted : kNone;
  }
  const unsigned type = header >> 1U & 0x3FU;
  if (type == 19 || type == 20) return kIdr;
  if (type >= 16 && type <= 21) return kOpenKey;
  return type <= 9 ? kPredicted : kNone;
}

}  // namespace

bool beginsWithStartCode(std::string_view bytes) {
  return bytes.starts_with(kStartCode) ||
         (bytes.starts_with('\0') && bytes.substr(1).starts_with(kStartCode));
}

std::optional<VideoCodec> codecOfParameterSets(std::string_view units) {
  // Neither header occurs in a single-layer stream of the other codec.
  constexpr unsigned kH265VideoSet = 0x40;
  constexpr unsigned kH264SequenceSet = 7;
  while (const std::optional<unsigned> header = takeUnit(units)) {
    if (*header == kH265VideoSet) return VideoCodec::kH265;
    if ((*header & 0x9FU) == kH264SequenceSet) return VideoCodec::kH264;
  }
  return std::nullopt;
}

CodedPicture firstPictureIn(VideoCodec codec, std::string_view units) {
  while (const std::optional<unsigned> header = takeUnit(units)) {
    if (const CodedPicture picture = pictureOfUnit(codec, *header); picture != CodedPicture::kNone)
      return picture;
  }
  return CodedPicture::kNone;
}

}  // namespace boresight
