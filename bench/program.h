#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace boresight::bench {

/// Runs the real program, and returns its peak resident memory in MB.
double peakMegabytes(std::vector<std::string> arguments);

/// For its files; whoever uses it removes it.
[[nodiscard]] std::filesystem::path scratchFolder();

}  // namespace boresight::bench
