#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/time.h"
#include "core/geometry/pose.h"

namespace boresight {

struct StampedPose {
  Nanoseconds time = 0;
  Pose world_from_body;
};

/// In strictly increasing time.
using Trajectory = std::vector<StampedPose>;

/// Poses further apart than this are not interpolated: the path between them is unknown.
inline constexpr Nanoseconds kLongestPoseGap = 250 * kMillisecond;

/// The pose at `time`, interpolated. Beyond the ends and in gaps, a pose within a millisecond.
[[nodiscard]] std::optional<Pose> poseAt(std::span<const StampedPose> trajectory, Nanoseconds time);

}  // namespace boresight
