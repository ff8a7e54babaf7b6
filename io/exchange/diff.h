#pragma once

#include <string>

namespace boresight {

/// The hunks of a unified diff, with three lines of context. Line ends do not count as changes.
[[nodiscard]] std::string unifiedDiff(const std::string& before, const std::string& after);

}  // namespace boresight
