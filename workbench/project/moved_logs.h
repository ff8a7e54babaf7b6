#pragma once

#include <filesystem>

#include "workbench/project/project.h"

namespace boresight {

/// Where a moved log is looked for first: beside the project's `file`, which may be empty, and
/// beside its other recordings.
[[nodiscard]] std::vector<std::filesystem::path> likelyFolders(const Project& project,
                                                               const std::filesystem::path& file);

/// Looks for a recording that is not where it was: under its old name, below the given folders and
/// around its old place. A log counts only if its signature is the recording's.
[[nodiscard]] std::optional<LogSource> findMovedRecording(
    const Recording& recording, std::span<const std::filesystem::path> folders,
    const Progress& progress);

/// The recording's source with its first missing file at `location`. Throws an Error if that is
/// another log.
[[nodiscard]] LogSource relocateRecording(const Recording& recording, const std::string& location,
                                          const Progress& progress);

/// The path of the recording's first missing file, or else of its log.
[[nodiscard]] std::string firstMissingFile(const Recording& recording);

}  // namespace boresight
