#pragma once

#include <filesystem>
#include <memory>

#include "core/base/progress.h"
#include "io/log/log.h"

namespace boresight {

/// The bag made of these files, as a log called `name`. Of each image only the stamp is read,
/// unless it is compressed together with it. Throws an Error if no topic is a sensor's.
[[nodiscard]] std::shared_ptr<const Log> openBagLog(const std::string& name,
                                                    std::span<const std::filesystem::path> files,
                                                    Findings notices, const Progress& progress);

}  // namespace boresight
