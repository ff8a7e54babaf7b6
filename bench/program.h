#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace boresight::bench {

/// Runs the program that the first argument names, and returns its peak resident memory in MB.
double runChild(std::vector<std::string> arguments, bool silent);
/// The same for `boresight`, silently.
double peakMegabytes(std::vector<std::string> arguments);

/// For its files; whoever uses it removes it.
[[nodiscard]] std::filesystem::path scratchFolder();

}  // namespace boresight::bench
