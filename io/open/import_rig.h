#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "core/rig/rig.h"
#include "io/report/finding.h"

namespace boresight {

inline constexpr std::string_view kTemplatePrefix = "template:";

/// Reads a calibration of ours or of another program's, recognised by content. A folder stands for
/// the export or else the log that it holds; "template:NAME" for a built-in rig.
[[nodiscard]] Rig importRig(const std::filesystem::path& path, Findings& notices);

/// The files that stand for a folder: an export's, or a set of another program's. None for a log.
[[nodiscard]] std::vector<std::filesystem::path> calibrationFilesIn(
    const std::filesystem::path& folder);

/// Whether the folder holds a calibration's files, rather than a log.
[[nodiscard]] bool isCalibrationFolder(const std::filesystem::path& folder);

/// Imports several calibrations, each adding to those before it. Empty if there are no paths.
[[nodiscard]] std::optional<Rig> importRigs(std::span<const std::filesystem::path> paths,
                                            Findings& notices);

}  // namespace boresight
