#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

// H.264 and H.265 as a stream of NAL units, each after a start code (Annex B of both standards).
// Only the units' types are read here.
namespace boresight {

enum class VideoCodec : std::uint8_t { kH264, kH265 };

[[nodiscard]] bool beginsWithStartCode(std::string_view bytes);

/// The codec whose parameter sets are among these units, if any are. Nothing before those can be
/// decoded.
[[nodiscard]] std::optional<VideoCodec> codecOfParameterSets(std::string_view units);

enum class CodedPicture : std::uint8_t {
  kNone,
  kPredicted,
  kOpenKey,  ///< Decoding can start here, but some pictures that follow may be shown before it.
  kIdr,      ///< Decoding can start here, and it is shown before all that follow.
};

/// The kind of the first picture in these units.
[[nodiscard]] CodedPicture firstPictureIn(VideoCodec codec, std::string_view units);

}  // namespace boresight
