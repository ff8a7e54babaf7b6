#pragma once

#include <filesystem>

namespace boresight {

/// Throws an Error that names the format and a way to convert it, if the file is of a well-known
/// kind that is read neither as a log nor as a calibration.
void refuseUnreadFormat(const std::filesystem::path& file);

}  // namespace boresight
