#pragma once

#include "io/log/playback.h"
#include "workbench/metrics/reference.h"

namespace boresight {

/// For scoring only. Throws an Error if the log lacks the one that is asked for.
[[nodiscard]] Reference readReference(const Playback& playback, ReferenceKind wanted);

}  // namespace boresight
