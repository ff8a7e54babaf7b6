#pragma once

#include <utility>
#include <vector>

#include "io/log/playback.h"

namespace boresight {

using FrameSpan = std::pair<std::size_t, std::size_t>;

/// Up to `most` stretches of about `look_s`, in which the gyroscope's rate changes most.
[[nodiscard]] std::vector<FrameSpan> liveliestSpans(const Playback& playback, double look_s,
                                                    std::size_t most);

}  // namespace boresight
