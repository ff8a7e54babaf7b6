#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/params/params.h"
#include "core/rig/rig.h"

namespace boresight {

/// What a window needs to recover from a crash. It is one file, so that it is replaced atomically.
struct UnsavedWork {
  std::vector<std::string> logs;  ///< The logs of the open flight.
  Rig rig;
  Params params;
};

[[nodiscard]] std::string formatUnsavedWork(const UnsavedWork& work);
[[nodiscard]] UnsavedWork readUnsavedWork(const std::filesystem::path& file);

}  // namespace boresight
