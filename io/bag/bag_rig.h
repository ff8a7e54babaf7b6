#pragma once

#include "io/bag/scanned_topic.h"
#include "io/log/log.h"

namespace boresight {

/// Where a range finder points against the frame "base_link", if the tree says so.
[[nodiscard]] Facing facingInTree(const FrameTree& frames, const std::string& frame);

/// Gives an index that has all its streams the calibration that its bag holds: lenses and stereo
/// pairs from CameraInfo, and all other poses from the static transforms.
void addRigOfBag(const ScannedTopics& topics, const FrameTree& frames, LogIndex& index);

}  // namespace boresight
