#pragma once

#include <filesystem>

#include "core/geometry/trajectory.h"
#include "io/text/stamped_table.h"

namespace boresight {

enum class TrajectoryFormat : std::uint8_t { kTum, kKitti, kEuroc };

struct TrajectoryFile {
  TrajectoryFormat format = TrajectoryFormat::kTum;
  /// KITTI files have no stamps: there, pose n is at n seconds.
  Trajectory poses;
  Findings notices;
};

/// Recognises the format by content. Throws an Error if there is no pose.
[[nodiscard]] TrajectoryFile readTrajectory(const std::filesystem::path& file);

void writeTrajectory(const std::filesystem::path& file, std::span<const StampedPose> poses,
                     TrajectoryFormat format);

/// The first line of such a file; KITTI has none.
[[nodiscard]] std::string trajectoryHeader(TrajectoryFormat format);
[[nodiscard]] std::string formatPoseRow(const StampedPose& pose, TrajectoryFormat format);

/// The columns of a TUM or EuRoC table, and the pose in one of its rows.
[[nodiscard]] TableLayout poseLayout(TrajectoryFormat format);
[[nodiscard]] StampedPose poseInRow(const StampedRow& row, TrajectoryFormat format);

}  // namespace boresight
