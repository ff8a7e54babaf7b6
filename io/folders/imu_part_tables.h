#pragma once

#include <filesystem>
#include <memory>

#include "io/log/imu_parts.h"

// An IMU in two tables, as phones' recorders write it.
namespace boresight {

/// The folder's tables that hold only that sensor, and say so in their names.
[[nodiscard]] std::vector<std::filesystem::path> findPartTables(const std::filesystem::path& folder,
                                                                ImuPart part);

/// The table of the other sensor that lies beside this one, and is most like it by name. Throws an
/// Error if there is none.
[[nodiscard]] std::filesystem::path findOtherPart(const std::filesystem::path& table);

/// The two tables, in either order, as a log of one IMU.
[[nodiscard]] std::shared_ptr<const Log> openImuParts(std::filesystem::path first,
                                                      std::filesystem::path second);

}  // namespace boresight
