#pragma once

#include <filesystem>
#include <istream>
#include <memory>
#include <string>

#include "core/base/error.h"

namespace boresight {

/// The one way into a text file. It streams UTF-8 lines whatever the file's byte-order mark,
/// encoding (UTF-8, UTF-16, else Windows-1252) and line ends, and unpacks gzip.
class LineReader {
 public:
  struct Position {
    std::streamoff offset = 0;
    std::size_t line = 0;
  };

  explicit LineReader(std::filesystem::path file);

  /// False at the end of the file.
  bool next(std::string& line);

  /// The line last read.
  [[nodiscard]] Place place() const { return inFile(file_, position_.line); }
  /// Whether that line ran into the end of the file, as after a power loss.
  [[nodiscard]] bool unterminated() const { return unterminated_; }
  /// Whether it ran into the end of a compressed file that is not whole.
  [[nodiscard]] bool cutShort() const;
  /// Whether some line so far was not Unicode, and was taken for Windows-1252.
  [[nodiscard]] bool guessed() const { return guessed_; }
  /// The position of the line that `next` will read.
  [[nodiscard]] Position position() const { return position_; }
  void seek(const Position& position);

 private:
  std::filesystem::path file_;
  std::unique_ptr<std::istream> stream_;
  Position position_;
  bool unterminated_ = false;
  bool guessed_ = false;
};

}  // namespace boresight
