#pragma once

#include <filesystem>

#include "io/log/log.h"

namespace boresight {

inline constexpr const char* kCornerFile = "corners.csv";

/// What a camera's corners.csv holds: for each of the stream's times, the corners by id.
using CornerTable = std::vector<std::vector<Corner>>;

/// Adds the times to `stream`, and as its size the least that holds the corners.
[[nodiscard]] CornerTable readCornerTable(const std::filesystem::path& file, CameraStream& stream,
                                          Findings& notices);

void writeCornerTable(const std::filesystem::path& file, const Log& log, std::size_t camera);

}  // namespace boresight
