#pragma once

#include <span>

#include "calib/camera/capture.h"

namespace boresight {

/// Each is given a position in the list of views.
struct ImageVisitor {
  std::function<void(std::size_t, const Image&)> work;        ///< On any thread.
  std::function<void(std::size_t, const Image&)> after = {};  ///< In order, on the calling thread.
  std::function<void(double)> progress;
};

/// Works on the images of those views in parallel, holding a few at a time. Returns for each why it
/// could not be read, or nothing.
std::vector<std::string> visitImages(const Capture& capture, std::span<const std::size_t> views,
                                     const Executor& executor, const ImageVisitor& visitor);

}  // namespace boresight
