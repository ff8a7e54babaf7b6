#pragma once

#include <optional>
#include <string>

#include "core/rig/rig.h"

// Edits that keep a rig valid: each also mends the overlaps that it affects.
namespace boresight {

/// Appends one like the last, a little to its right; the first looks along the body's x axis.
/// What was measured for the last is only a guess for this one, and its masks are not copied.
void addCamera(Rig& rig);
void removeCamera(Rig& rig, std::size_t camera);
/// Throws an Error for an empty name, or one that is taken.
void renameCamera(Rig& rig, std::size_t camera, const std::string& name);
/// The lens and the masks stay as they are. Boxes are cut to the new size.
void resizeCamera(Rig& rig, std::size_t camera, int width, int height);

/// A lens of that model without distortion, with the camera's centre and its scale there.
[[nodiscard]] Lens plainLens(const Camera& camera, LensModel model);

/// In radians, from the image's left edge to its right, or as far as the lens is valid.
[[nodiscard]] double horizontalView(const Lens& lens, int width);
/// With both focal lengths scaled to give that view. Throws an Error if the model cannot.
[[nodiscard]] Lens withHorizontalView(const Lens& lens, int width, double radians);

/// Applies these matrices to what the IMU gives after the correction that the rig already has.
void correctImu(Rig& rig, const Matrix3d& gyro, const Matrix3d& accel);

}  // namespace boresight
