#pragma once

#include "io/bag/bag_file.h"
#include "io/binary/binary_file.h"

namespace boresight {

inline constexpr std::string_view kSqliteMagic{"SQLite format 3\0", 16};

struct MessageRow {
  std::uint64_t id = 0;  ///< The recorder counts them from 1.
  std::int64_t topic = 0;
  Nanoseconds arrival = 0;
  MessagePlace place;  ///< The page, and where in it the row's cell lies.
};

/// Recovers the rows of a damaged ROS 2 bag directly from SQLite's leaf pages. SQLite itself
/// reaches a row through a B-tree whose upper pages are written last, and so are lost first.
class SqlitePages {
 public:
  /// Throws Malformed.
  explicit SqlitePages(const BinaryFile& file);

  /// Whether the file has just the pages that its header counts. Pages beyond those hold rows that
  /// were never committed.
  [[nodiscard]] bool whole() const { return whole_; }
  /// Every row that is whole, in the order of the pages.
  void scan(const std::function<void(const MessageRow&)>& visit, const Progress& progress) const;
  /// The first `size` bytes of the message. Throws Malformed.
  [[nodiscard]] std::string read(const MessagePlace& place, std::uint64_t size) const;

 private:
  struct Cell;

  [[nodiscard]] std::string page(std::uint64_t number, std::uint64_t size) const;
  [[nodiscard]] std::optional<Cell> cellAt(std::string_view leaf, std::uint64_t offset) const;
  [[nodiscard]] bool isWhole(const Cell& cell, std::uint64_t& pages_left) const;

  const BinaryFile* file_;
  std::uint64_t page_size_ = 0;
  std::uint64_t usable_size_ = 0;
  std::uint64_t page_count_ = 0;
  bool whole_ = false;
};

}  // namespace boresight
