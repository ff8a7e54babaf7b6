#pragma once

#include <filesystem>

#include <sys/types.h>

namespace boresight {

/// A hidden name beside `destination` that no other draft has.
[[nodiscard]] std::filesystem::path draftName(const std::filesystem::path& destination);

/// The name under which a file or a folder is made before it takes its place. Whatever is left
/// under it is removed when this object goes, or when the process ends, even if that is killed.
class Draft {
 public:
  /// Also removes the drafts of `destination` that a power cut has left.
  explicit Draft(const std::filesystem::path& destination);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  void startSweeper();

  std::filesystem::path path_;
  pid_t sweeper_ = -1;
  int pipe_ = -1;
};

}  // namespace boresight
