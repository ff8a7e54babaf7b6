#pragma once

#include <filesystem>
#include <memory>

#include "io/log/log.h"

namespace boresight {

/// Whether the folder is a sequence of KITTI's odometry set: image_0 and so on, and times.txt or
/// calib.txt.
[[nodiscard]] bool isKittiLog(const std::filesystem::path& folder);

/// Its ground truth, which is camera 0's, is poses.txt there or poses/NN.txt two folders up.
[[nodiscard]] std::shared_ptr<const Log> openKittiLog(const std::filesystem::path& folder);

}  // namespace boresight
