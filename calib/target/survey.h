#pragma once

#include <functional>
#include <optional>

#include "calib/result/verdict.h"
#include "core/base/executor.h"
#include "core/image/image.h"
#include "io/board/target.h"

namespace boresight {

/// A few images from all over a recording, ordered so that any prefix is evenly spread too.
struct ImageSample {
  std::size_t count = 0;
  std::function<std::optional<Image>(std::size_t)> read;
};

/// Compares the markers in the sample with the stated target. Returns the target with the details
/// that its file may omit: the tags' border, a ChArUco board's layout, an ArUco grid's order. If
/// the markers belong to another target, an error finding describes that one.
[[nodiscard]] Target surveyTarget(const Target& given, const ImageSample& sample,
                                  const Executor& executor, Findings& findings);

}  // namespace boresight
