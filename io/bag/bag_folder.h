#pragma once

#include <filesystem>
#include <vector>

#include "io/report/finding.h"

namespace boresight {

/// The files of the one bag in a folder, in the order of their recording; none if there is no bag.
/// Throws an Error if the folder holds several. Parts that are missing go to `notices`.
[[nodiscard]] std::vector<std::filesystem::path> findBagParts(const std::filesystem::path& folder,
                                                              Findings& notices);

}  // namespace boresight
