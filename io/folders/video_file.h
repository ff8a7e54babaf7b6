#pragma once

#include <filesystem>
#include <memory>

#include "io/log/image_series.h"

namespace boresight {

struct Video {
  std::unique_ptr<ImageSeries> frames;
  std::vector<Nanoseconds> times;  ///< At which each frame is shown, from the first. They increase.
};

/// MP4, QuickTime, Matroska, AVI, MPEG-TS, or a bare H.264 or H.265 stream. Frames are read as
/// they are stored, with a notice if a player would turn them.
[[nodiscard]] Video openVideo(const std::filesystem::path& file, Findings& notices);

}  // namespace boresight
