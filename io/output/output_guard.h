#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/output/file_kind.h"

namespace boresight {

/// Stands before every write to a place that the user has named. It refuses to replace a file of
/// another kind, or one that the command has read.
///
/// An input in one of our own formats may be brought up to date, as when a rig gets its overlaps,
/// but only if a copy of it is kept. So may one that is a part of a result's folder.
class OutputGuard {
 public:
  OutputGuard() = default;
  /// The files that the command reads, and the folders of its logs.
  explicit OutputGuard(std::vector<std::filesystem::path> inputs) : inputs_(std::move(inputs)) {}

  [[nodiscard]] bool isInput(const std::filesystem::path& file) const;

  /// Throws an Error unless a file of that kind may be written there. Call it before long work,
  /// too.
  void check(const std::filesystem::path& file, FileKind kind) const;
  /// Checks and writes. Returns a sentence if a copy was kept, and otherwise nothing.
  [[nodiscard]] std::string write(const std::filesystem::path& file, std::string_view bytes) const;
  /// Throws an Error if an input lies in that folder, which is about to be replaced whole.
  void checkFolder(const std::filesystem::path& folder) const;

 private:
  std::vector<std::filesystem::path> inputs_;
};

/// "rig.2.yaml" for "rig.yaml" and 2.
[[nodiscard]] std::filesystem::path numberedCopy(const std::filesystem::path& file, int number);

}  // namespace boresight
