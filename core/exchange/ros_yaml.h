#pragma once

#include <filesystem>

#include "core/exchange/camera_info.h"
#include "core/exchange/export_draft.h"
#include "core/text/yaml.h"

// The camera_info files of ROS's camera_calibration_parsers.
namespace boresight {

[[nodiscard]] bool isRosCamera(const YamlValue& root);
[[nodiscard]] CameraInfo readRosCamera(const YamlValue& root, const std::filesystem::path& file);

/// A file for each camera. Two that stand side by side and overlap are rectified as a pair.
void writeRosCameras(ExportDraft& draft);

}  // namespace boresight
