#pragma once

#include "core/image/image.h"
#include "core/rig/rig.h"

namespace boresight {

/// A corner may lie outside its image, as far as this from the origin.
inline constexpr double kFurthestMaskCornerPx = 2.0 * kLargestImageSide;

/// Why the mask cannot be added to those that the camera has, if it cannot.
[[nodiscard]] std::optional<RigFault> findMaskFault(const Camera& camera, const Mask& mask);

/// Why the mask covers nothing of the camera's image, if so. A rig may hold such a one, since a
/// change of resolution can leave it behind.
[[nodiscard]] std::optional<RigFault> findEmptyMask(const Camera& camera, const Mask& mask);

/// Replaces the camera's masks. Throws an Error for any that exceeds the limits, and for a new one
/// that covers nothing.
void setMasks(Camera& camera, const std::vector<Mask>& masks);

/// Adds the mask of a text such as "cam0=0,400,200,400,100,479". Throws an Error at `place`.
void addMaskFromText(Rig& rig, const std::string& text, const Place& place);

/// For an image that is `factor` times as large. The first pixel's outer corner stays where it is.
[[nodiscard]] std::vector<Mask> scaledMasks(std::vector<Mask> masks, double factor);

/// The masks of `from` for the same camera at the resolution of `to`. They are scaled if the two
/// images have one shape, and otherwise stay on their pixels.
[[nodiscard]] std::vector<Mask> masksFor(const Camera& to, const Camera& from);

}  // namespace boresight
