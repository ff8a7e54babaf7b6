#pragma once

#include "io/bag/ros_messages.h"
#include "io/codecs/false_colour.h"

namespace boresight {

/// The picture in an Image or CompressedImage message, in grey and at its own depth. The palette is
/// guessed, and returned there, if none is given. Throws Malformed, or an Error at `origin`.
[[nodiscard]] Image readRosImage(RosType type, MessageReader message,
                                 std::optional<Palette>& palette, const Place& origin);

}  // namespace boresight
