#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/params/params.h"
#include "core/rig/rig.h"

namespace boresight {

/// What the window of a release without projects left when it crashed.
struct UnsavedWork {
  std::vector<std::string> logs;  ///< The logs of the open flight.
  Rig rig;
  Params params;
};

[[nodiscard]] UnsavedWork readUnsavedWork(const std::filesystem::path& file);

}  // namespace boresight
