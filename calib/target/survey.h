#pragma once

#include <functional>
#include <optional>

#include "calib/result/verdict.h"
#include "core/base/executor.h"
#include "core/image/image.h"
#include "io/board/target.h"

namespace boresight {

/// A few images from all over a recording, so ordered that any first part of them is spread too.
struct ImageSample {
  std::size_t count = 0;
  std::function<std::optional<Image>(std::size_t)> read;
};

/// Compares the markers in the sample with the stated target. Returns it with what its file need
/// not say filled in: the tags' border, a ChArUco board's layout, an ArUco grid's order. If the
/// markers are another target's, a failed finding describes that one.
[[nodiscard]] Target surveyTarget(const Target& given, const ImageSample& sample,
                                  const Executor& executor, Findings& findings);

}  // namespace boresight
