#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/params/params.h"
#include "core/rig/rig.h"

namespace boresight {

/// All that a window must not lose, in one file so that it is replaced at once.
struct UnsavedWork {
  std::vector<std::string> logs;  ///< Of one flight.
  Rig rig;
  Params params;
};

[[nodiscard]] std::string formatUnsavedWork(const UnsavedWork& work);
[[nodiscard]] UnsavedWork readUnsavedWork(const std::filesystem::path& file);

}  // namespace boresight
