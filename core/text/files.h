#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>

namespace boresight {

/// Whether the path exists. Also false if that cannot be determined.
[[nodiscard]] inline bool isThere(const std::filesystem::path& path) {
  std::error_code error;
  return exists(path, error);
}

/// Opens a regular file in binary mode, or throws an Error that says why it cannot be.
[[nodiscard]] std::ifstream openForReading(const std::filesystem::path& file);

/// The whole file. Throws, before allocating, if it is larger than `max_bytes`.
[[nodiscard]] std::string readBytes(const std::filesystem::path& file, std::uintmax_t max_bytes);

}  // namespace boresight
