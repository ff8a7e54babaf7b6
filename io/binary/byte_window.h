#pragma once

#include "io/binary/binary_file.h"
#include "io/binary/byte_reader.h"

namespace boresight {

/// Buffered random access to a file, or to bytes in memory. The read-ahead doubles while access is
/// sequential, and falls back to its minimum after a jump.
class ByteWindow {
 public:
  explicit ByteWindow(const BinaryFile& file) : file_(&file) {}
  explicit ByteWindow(std::string bytes) : held_(std::move(bytes)) {}

  [[nodiscard]] std::uint64_t size() const {
    return file_ != nullptr ? file_->size() : held_.size();
  }

  /// Valid until the next call. Throws CutShort past the end.
  std::string_view at(std::uint64_t offset, std::uint64_t length) {
    if (offset > size() || length > size() - offset) throw CutShort();
    if (offset < start_ || offset + length > start_ + held_.size()) {
      const bool onward = offset >= start_ && offset <= start_ + held_.size() + kLeastRead;
      reach_ = onward ? std::min(2 * reach_, kMostRead) : kLeastRead;
      held_ = file_->read(offset, std::max(length, reach_));
      start_ = offset;
    }
    return std::string_view(held_).substr(offset - start_, length);
  }

  template <typename Number>
  Number numberAt(std::uint64_t offset) {
    return ByteReader(at(offset, sizeof(Number))).read<Number>();
  }

 private:
  static constexpr std::uint64_t kLeastRead = 1024;
  static constexpr std::uint64_t kMostRead = 1U << 18U;

  const BinaryFile* file_ = nullptr;
  std::string held_;
  std::uint64_t start_ = 0;
  std::uint64_t reach_ = kLeastRead;
};

}  // namespace boresight
