#pragma once

#include "io/log/playback.h"

namespace boresight {

/// The flights of one rig that are to be solved together.
struct BatchInput {
  std::vector<std::shared_ptr<const Log>> logs;
  std::optional<Rig> rig = {};  ///< It is laid over the logs' own.
  Selection selection = {};
  /// Empty for the rig's own model, or for one that is chosen where the rig has no lens.
  std::optional<LensModel> model = {};
};

}  // namespace boresight
