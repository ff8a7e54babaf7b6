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

/// The interpolated pose at `time`. Beyond the ends and in gaps, it returns a pose within a
/// millisecond of `time`, if there is one.
[[nodiscard]] std::optional<Pose> poseAt(std::span<const StampedPose> trajectory, Nanoseconds time);

}  // namespace boresight
