#include "tests/support/files.h"

#include <cstdlib>

#include "core/base/error.h"
#include "core/text/files.h"
#include "io/output/atomic_file.h"

namespace boresight::test {

Scratch::Scratch() {
  // The blank and the accent make every test a test of such paths.
  std::string pattern = std::filesystem::temp_directory_path() / "boresight é XXXXXX";
  path_ = mkdtemp(pattern.data());
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& bytes) {
  writeIntoDraft(path_ / name, bytes);
  return *this / name;
}

std::string readText(const std::filesystem::path& file) { return readBytes(file, 1U << 28U); }

FolderContents filesBelow(const std::filesystem::path& folder) {
  FolderContents contents;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file())
      contents[entry.path().lexically_relative(folder)] = readText(entry.path());
  }
  return contents;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t at = text.find(from);
  EXPECT_NE(at, std::string::npos) << from;
  return at == std::string::npos ? text : text.replace(at, from.size(), to);
}

std::string linesOfFindings(const Findings& findings) {
  std::string text;
  for (const Finding& finding : findings) text += finding.text() + '\n';
  return text;
}

std::string errorOf(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

::testing::AssertionResult shell(const std::string& command) {
  const Scratch scratch;
  const int status = std::system(("(" + command + ") > '" + scratch / "output" + "' 2>&1").c_str());
  return ::testing::AssertionResult(status == 0) << command << '\n' << readText(scratch / "output");
}

std::filesystem::path realData(const std::string& name) {
  const char* folder = std::getenv("BORESIGHT_DATA");
  return (folder != nullptr ? std::filesystem::path(folder)
                            : std::filesystem::path(BORESIGHT_SOURCE_DIR) / "../shared/data") /
         name;
}

}  // namespace boresight::test
