#pragma once

#include <memory>

#include "io/log/log.h"

namespace boresight {

/// The log, keeping the last `images` that were asked of each camera. Readers who ask for one image
/// at once have it decoded once.
[[nodiscard]] std::shared_ptr<const Log> cacheImages(const std::shared_ptr<const Log>& log,
                                                     std::size_t images);

}  // namespace boresight
