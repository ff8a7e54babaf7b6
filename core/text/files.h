#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace boresight {

/// Whether the path exists. Also false if that cannot be determined.
[[nodiscard]] inline bool isThere(const std::filesystem::path& path) {
  std::error_code error;
  return exists(path, error);
}

/// Opens a regular file in binary mode, or throws an Error that says why it cannot be.
[[nodiscard]] std::ifstream openForReading(const std::filesystem::path& file);

/// The whole file. Throws, before allocating, if it is larger than `max_bytes`.
[[nodiscard]] std::string readBytes(const std::filesystem::path& file, std::uintmax_t max_bytes);

/// Writes under a temporary name. Unless `commit` is reached, an earlier file stays as it was.
class AtomicFile {
 public:
  /// Creates missing folders.
  explicit AtomicFile(std::filesystem::path file);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail(const std::error_code& error) const;

  std::filesystem::path file_;
  std::filesystem::path temporary_;
  std::ofstream stream_;
};

void writeFile(const std::filesystem::path& file, std::string_view bytes);

}  // namespace boresight
