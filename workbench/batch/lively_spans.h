#pragma once

#include <utility>
#include <vector>

#include "io/log/playback.h"

namespace boresight {

using FrameSpan = std::pair<std::size_t, std::size_t>;

/// Up to `most` stretches of about `span_s`, in which the gyroscope's rate changes most.
[[nodiscard]] std::vector<FrameSpan> liveliestSpans(const Playback& playback, double span_s,
                                                    std::size_t most);

/// The playback's `selection`, cut to the liveliest of those stretches if there is one.
[[nodiscard]] Selection liveliestPart(const Playback& playback, Selection selection, double span_s);

}  // namespace boresight
