#pragma once

#include <filesystem>

#include "core/rig/rig.h"

namespace boresight::test {

/// The part of cam0's image that recordWithAirframe covers.
inline constexpr Box kAirframeBox{0, 150, 110, 90};

/// Writes a one-camera flight in which a patterned part of the airframe is in view.
void recordWithAirframe(const std::filesystem::path& folder);

/// Writes a stereo flight, and returns its rig with both time offsets 20 ms too large.
[[nodiscard]] Rig recordWithWrongClock(const std::filesystem::path& folder);

}  // namespace boresight::test
