#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>

#include <gmock/gmock.h>

#include "io/report/finding.h"

namespace boresight::test {

using ::testing::AllOf;
using ::testing::HasSubstr;

/// A fresh folder that is removed again.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::string operator/(const std::string& name) const {
    return (path_ / name).string();
  }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& bytes);

 private:
  std::filesystem::path path_;
};

[[nodiscard]] std::string readText(const std::filesystem::path& file);
/// The bytes of every file below a folder, by its path from there.
using FolderContents = std::map<std::string, std::string>;
[[nodiscard]] FolderContents filesBelow(const std::filesystem::path& folder);
/// Fails the test unless `from` occurs in `text`.
[[nodiscard]] std::string replaced(std::string text, const std::string& from,
                                   const std::string& to);

/// The message of the Error that `action` throws; empty if it throws none.
[[nodiscard]] std::string errorOf(const std::function<void()>& action);

/// One line for each.
[[nodiscard]] std::string linesOfFindings(const Findings& findings);

/// Whether the command succeeds, with all that it printed as the message.
[[nodiscard]] ::testing::AssertionResult shell(const std::string& command);

/// A path in the real data that may lie beside the project.
[[nodiscard]] std::filesystem::path realData(const std::string& name);

#define SKIP_WITHOUT_REAL_DATA() \
  if (!std::filesystem::exists(realData(""))) GTEST_SKIP() << "no real data in " << realData("")

}  // namespace boresight::test
