#pragma once

#include <filesystem>
#include <string>

#include "core/base/progress.h"
#include "io/binary/binary_file.h"
#include "io/report/finding.h"

namespace boresight {

enum class Compression : std::uint8_t { kNone, kBz2, kLz4, kZstd };

/// zstd or lz4, if the bytes begin as one of their frames does.
[[nodiscard]] Compression frameCompression(std::string_view bytes);

struct Unpacked {
  std::string bytes;
  bool whole = false;  ///< Otherwise the input ended early, and these are what it gave.
};

/// Allocates by the actual output, not by a stated size. Throws Malformed for damage, or if the
/// output exceeds `limit` bytes.
[[nodiscard]] Unpacked unpack(Compression compression, std::string_view packed,
                              std::uint64_t limit);

/// A file that is zstd or lz4 as a whole, unpacked into a temporary one for as long as this lives.
class UnpackedFile {
 public:
  /// Throws an Error if there is no room, or nothing can be unpacked. Damage further on is a
  /// notice.
  UnpackedFile(const std::filesystem::path& file, Findings& notices, const Progress& progress);
  UnpackedFile(const UnpackedFile&) = delete;
  UnpackedFile& operator=(const UnpackedFile&) = delete;
  ~UnpackedFile();

  /// Removed with this object. It may be removed earlier, once it has been opened.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  void fill(const BinaryFile& source, const std::string& file, Findings& notices,
            const Progress& progress) const;

  std::filesystem::path path_;
};

}  // namespace boresight
