#pragma once

#include <span>

#include "calib/camera/capture.h"

namespace boresight {

/// Callbacks for visitImages. `work` and `after` receive an index into its list of views.
struct ImageVisitor {
  std::function<void(std::size_t, const Image&)> work;        ///< On any thread.
  std::function<void(std::size_t, const Image&)> after = {};  ///< In order, on the calling thread.
  std::function<void(double)> progress;
};

/// Processes the images of those views in parallel, with only a few in memory at a time. Returns
/// for each view the reason why it could not be read, or an empty string.
std::vector<std::string> visitImages(const Capture& capture, std::span<const std::size_t> views,
                                     const Executor& executor, const ImageVisitor& visitor);

}  // namespace boresight
