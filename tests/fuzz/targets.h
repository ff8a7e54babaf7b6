#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace boresight::test {

/// One binary parser. `run` may refuse its input with an Error, and must not fail in any other way.
struct FuzzTarget {
  std::string_view name;
  /// `folder` is for files of its own.
  void (*run)(std::string_view input, const std::filesystem::path& folder);
  /// Valid inputs to start from.
  std::vector<std::string> (*seeds)(const std::filesystem::path& folder);
};

[[nodiscard]] std::span<const FuzzTarget> fuzzTargets();

}  // namespace boresight::test
