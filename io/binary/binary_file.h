#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "core/base/error.h"

namespace boresight {

/// A file that any thread may read any part of.
class BinaryFile {
 public:
  /// Errors call it `name`, if one is given.
  explicit BinaryFile(const std::filesystem::path& file, const std::filesystem::path& name = {});
  BinaryFile(const BinaryFile&) = delete;
  BinaryFile& operator=(const BinaryFile&) = delete;
  ~BinaryFile();

  [[nodiscard]] const Place& place() const { return place_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// The size without a long run of zeros at the end. A file system leaves one for what it could
  /// not write before a power loss.
  [[nodiscard]] std::uint64_t writtenSize() const;
  /// Fewer bytes only at the end of the file.
  [[nodiscard]] std::string read(std::uint64_t offset, std::uint64_t size) const;

  /// Whether the system should read ahead of what is asked for.
  void setReadAhead(bool on) const;

 private:
  Place place_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
};

/// The first bytes of a file; none if it cannot be read.
[[nodiscard]] std::string headOfFile(const std::filesystem::path& file);

/// "512 bytes", "3.4 MB"
[[nodiscard]] std::string formatBytes(std::uint64_t size);

}  // namespace boresight
