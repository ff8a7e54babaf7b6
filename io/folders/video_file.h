#pragma once

#include <filesystem>
#include <memory>

#include "io/log/image_series.h"

namespace boresight {

struct Video {
  std::unique_ptr<ImageSeries> frames;
  Nanoseconds period = 0;  ///< The usual time from one frame to the next.
};

/// MP4, QuickTime, Matroska or AVI. Frames of more than 8 bits are read at 16.
[[nodiscard]] Video openVideo(const std::filesystem::path& file, Findings& notices);

}  // namespace boresight
