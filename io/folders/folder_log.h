#pragma once

#include <filesystem>
#include <memory>

#include "io/log/log.h"

namespace boresight {

/// Goes by the file's extension.
[[nodiscard]] bool isVideoFile(const std::filesystem::path& file);

/// Pictures without tables: a video, or a folder of images, of one folder or video for each camera,
/// or of one numbered folder for each instant.
[[nodiscard]] std::shared_ptr<const Log> openFolderLog(const std::filesystem::path& path);

}  // namespace boresight
