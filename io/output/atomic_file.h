#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

#include "io/output/draft.h"

// Writing that survives a crash. Where the user has named the file, go through an OutputGuard or a
// ResultFolder, which first check what would be replaced.
namespace boresight {

/// A file that has no name until it is complete and on the disk. Unless `commit` is reached, an
/// earlier file stays as it was, and nothing is left behind.
class AtomicFile {
 public:
  /// Creates missing folders.
  explicit AtomicFile(const std::filesystem::path& file);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  /// The first bytes that were written, which tell the file's kind.
  [[nodiscard]] const std::string& head() const { return head_; }
  /// Whether that file has just the bytes that were written.
  [[nodiscard]] bool sameAs(const std::filesystem::path& other);

  /// Waits until the bytes are on the disk.
  void sync();
  /// Gives the synced file a name, in the folder that it was begun in or below it.
  void placeAt(const std::filesystem::path& destination);
  /// Syncs and places it. A link is followed, and an earlier file's permissions are kept.
  void commit();

 private:
  [[nodiscard]] std::filesystem::path contentPath() const;

  std::filesystem::path file_;
  std::optional<Draft> draft_;  ///< Only on a file system without nameless files, such as FAT.
  std::FILE* stream_ = nullptr;
  std::string head_;
};

void writeFile(const std::filesystem::path& file, std::string_view bytes);

/// For the many files inside a Draft folder, which `placeFolder` syncs all at once.
void writeIntoDraft(const std::filesystem::path& file, std::string_view bytes);
/// Syncs the draft, and puts it in the place of `folder`, which is then removed.
void placeFolder(const Draft& draft, const std::filesystem::path& folder);

/// Makes the names in a folder survive a power cut.
void syncFolder(const std::filesystem::path& folder);

/// The Error of a write that the system has refused.
[[noreturn]] void failToWrite(const std::filesystem::path& file, const std::error_code& error);

}  // namespace boresight
