#pragma once

#include <filesystem>
#include <memory>

#include "io/bag/bag_file.h"

namespace boresight {

/// A ROS 2 bag's .db3 file, called `name` in errors. Nothing is written to it or beside it.
[[nodiscard]] std::unique_ptr<BagFile> openSqliteFile(const std::filesystem::path& file,
                                                      const std::filesystem::path& name);

}  // namespace boresight
