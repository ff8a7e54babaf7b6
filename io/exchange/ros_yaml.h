#pragma once

#include <filesystem>

#include "core/text/yaml.h"
#include "io/exchange/camera_info.h"
#include "io/exchange/export_draft.h"

// The camera_info files of ROS's camera_calibration_parsers.
namespace boresight {

[[nodiscard]] bool isRosCamera(const YamlValue& root);
[[nodiscard]] CameraInfo readRosCamera(const YamlValue& root, const std::filesystem::path& file);
/// A file with a `camera_matrix`, of ROS or of OpenCV, or a printed CameraInfo. Empty for any
/// other, and for one that is no YAML.
[[nodiscard]] std::optional<YamlValue> loadCameraFile(const std::filesystem::path& file);
/// In natural order.
[[nodiscard]] std::vector<std::filesystem::path> rosCamerasIn(const std::filesystem::path& folder);

/// A file for each camera. Two that stand side by side and overlap are rectified as a pair.
void writeRosCameras(ExportDraft& draft);

}  // namespace boresight
