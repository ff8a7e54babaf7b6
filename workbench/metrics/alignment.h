#pragma once

#include <span>
#include <vector>

#include "core/base/names.h"
#include "core/geometry/trajectory.h"

namespace boresight {

enum class Alignment : std::uint8_t {
  kSe3,     ///< Rotation and translation.
  kSim3,    ///< Those and scale.
  kYaw,     ///< Rotation about z and translation: what a camera and an IMU cannot observe.
  kOrigin,  ///< The first poses coincide.
  kNone,
};
inline constexpr EnumNames<Alignment, 5> kAlignmentNames{{"se3", "sim3", "yaw", "origin", "none"}};

/// An estimate and its reference at one instant.
struct PosePair {
  Nanoseconds time = 0;
  Pose estimate;
  Pose reference;
};

/// Each pose of `estimate` for which `reference` can be interpolated.
[[nodiscard]] std::vector<PosePair> pairByTime(std::span<const StampedPose> estimate,
                                               std::span<const StampedPose> reference);

/// Scales positions, then moves rigidly.
struct Similarity {
  Pose pose;
  double scale = 1.0;

  [[nodiscard]] Pose operator*(const Pose& other) const {
    return pose * Pose{other.rotation, scale * other.translation};
  }
};

/// reference_from_estimate, by Umeyama's least squares on the positions.
[[nodiscard]] Similarity align(std::span<const PosePair> pairs, Alignment alignment);

}  // namespace boresight
