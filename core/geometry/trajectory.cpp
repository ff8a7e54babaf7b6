#include "core/geometry/trajectory.h"

#include <algorithm>

namespace boresight {

std::optional<Pose> poseAt(std::span<const StampedPose> trajectory, Nanoseconds time) {
  const auto after = std::ranges::lower_bound(trajectory, time, {}, &StampedPose::time);
  const StampedPose* next = after == trajectory.end() ? nullptr : &*after;
  const StampedPose* last = after == trajectory.begin() ? nullptr : &*(after - 1);
  if (next != nullptr && last != nullptr && next->time != time &&
      next->time - last->time <= kLongestPoseGap) {
    return interpolate(last->world_from_body, next->world_from_body,
                       toSeconds(time - last->time) / toSeconds(next->time - last->time));
  }
  for (const StampedPose* near : {next, last}) {
    if (near != nullptr && std::abs(near->time - time) <= kMillisecond)
      return near->world_from_body;
  }
  return std::nullopt;
}

}  // namespace boresight
