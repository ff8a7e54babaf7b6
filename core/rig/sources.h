#pragma once

#include <span>

#include "core/rig/rig.h"

// The rules by which a value's provenance follows the value.
namespace boresight {

inline constexpr std::array kLensValues{CameraValue::kFocalLength, CameraValue::kPrincipalPoint};
inline constexpr std::array kPoseValues{CameraValue::kRotation, CameraValue::kPosition};

/// Sets a value's deviation, brought within the limits of a rig file. One that is not a positive
/// number leaves the value without any.
void setDeviation(Camera& camera, CameraValue value, double deviation);

/// Records that a calibration has measured the value.
void markMeasured(Camera& camera, CameraValue value, ValueSource source, double deviation);

void copyProvenance(const Camera& from, Camera& to, std::span<const CameraValue> values);

/// For values that were known against `anchor`, and are now known against the IMU through it. They
/// take the weaker of the two sources, and the two deviations add as independent errors.
void chainProvenance(const Camera& anchor, Camera& camera, std::span<const CameraValue> values);

/// Marks each lens as imported, and each pose that is given against the IMU or another camera.
/// Time offsets and readouts are left to the reader, which knows whether its file has them.
void markImported(Rig& rig);

/// Marks each value that differs from the one in `before` as typed, without a deviation.
void markTyped(const Camera& before, Camera& camera);

}  // namespace boresight
