#pragma once

#include <optional>
#include <string>

#include "core/rig/rig.h"

// Edits that keep a rig valid: each also mends the overlaps that it affects.
namespace boresight {

/// Appends a copy of the last camera, a little to its right; a first camera looks along the body's
/// x axis. The copy's values count as typed, not measured, and it has no masks.
void addCamera(Rig& rig);
void removeCamera(Rig& rig, std::size_t camera);
/// Throws an Error for an empty name, or one that is taken.
void renameCamera(Rig& rig, std::size_t camera, const std::string& name);
/// The lens and the masks stay as they are. Boxes are cut to the new size.
void resizeCamera(Rig& rig, std::size_t camera, int width, int height);

/// A distortion-free lens of that model, with the camera's principal point and its focal lengths at
/// that point.
[[nodiscard]] Lens plainLens(const Camera& camera, LensModel model);

/// The horizontal field of view in radians, limited to where the lens is valid.
[[nodiscard]] double horizontalView(const Lens& lens, int width);
/// With both focal lengths scaled to give that view. Throws an Error if the model cannot.
[[nodiscard]] Lens withHorizontalView(const Lens& lens, int width, double radians);

/// Applies these matrices to what the IMU gives after the correction that the rig already has.
void correctImu(Rig& rig, const Matrix3d& gyro, const Matrix3d& accel);

}  // namespace boresight
