#pragma once

#include "io/log/playback.h"
#include "workbench/metrics/reference.h"

namespace boresight {

/// Reads the reference, which is used only for scoring. Throws an Error if the log lacks the kind
/// that is asked for.
[[nodiscard]] Reference readReference(const Playback& playback, ReferenceKind wanted);

}  // namespace boresight
