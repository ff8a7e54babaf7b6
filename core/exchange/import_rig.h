#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "core/base/notice.h"
#include "core/rig/rig.h"

namespace boresight {

/// Reads a calibration, recognised by content: a rig.yaml or a Kalibr file. A folder stands for its
/// rig.yaml, or else for the log that it holds; "template:NAME" for a built-in rig.
[[nodiscard]] Rig importRig(const std::filesystem::path& path, Notices& notices);

/// Several, each adding to those before it. Empty for none.
[[nodiscard]] std::optional<Rig> importRigs(std::span<const std::filesystem::path> paths,
                                            Notices& notices);

}  // namespace boresight
