#include "io/bag/sqlite_pages.h"

#include "io/binary/byte_reader.h"

// After "Database File Format" in SQLite's documentation. All numbers are big-endian.
namespace boresight {
namespace {

constexpr char kTableLeaf = 0x0D;

/// Seven bits a byte while the top bit is set, and all eight of a ninth.
std::uint64_t readVarint(ByteReader& reader) {
  std::uint64_t value = 0;
  for (int i = 0; i < 8; ++i) {
    const auto byte = reader.read<std::uint8_t>();
    value = value << 7U | (byte & 0x7FU);
    if (byte < 0x80) return value;
  }
  return value << 8U | reader.read<std::uint8_t>();
}

/// Empty for a serial type that is not an integer's.
std::optional<std::int64_t> readColumn(ByteReader& reader, std::uint64_t type) {
  constexpr std::array<std::size_t, 7> kSizes{0, 1, 2, 3, 4, 6, 8};
  if (type == 8 || type == 9) return static_cast<std::int64_t>(type - 8);
  if (type == 0 || type >= kSizes.size()) return std::nullopt;
  const std::string_view bytes = reader.take(kSizes.at(type));
  std::uint64_t value = static_cast<std::uint8_t>(bytes.front()) < 0x80 ? 0 : UINT64_MAX;
  for (const char byte : bytes) value = value << 8U | static_cast<std::uint8_t>(byte);
  return static_cast<std::int64_t>(value);
}

std::uint32_t nextPage(std::string_view page) {
  return ByteReader(page).read<std::uint32_t>(std::endian::big);
}

}  // namespace

struct SqlitePages::Cell {
  std::uint64_t id = 0;
  std::int64_t topic = 0;
  Nanoseconds arrival = 0;
  std::uint64_t size = 0;
  std::string_view local;  ///< The part of the message that is in the cell.
  std::uint32_t overflow = 0;
};

SqlitePages::SqlitePages(const BinaryFile& file) : file_(&file) {
  const std::string bytes = file.read(kSqliteMagic.size(), 16);
  ByteReader header(bytes);
  page_size_ = header.read<std::uint16_t>(std::endian::big);
  if (page_size_ == 1) page_size_ = 65536;
  header.take(2);
  usable_size_ = page_size_ - header.read<std::uint8_t>();
  header.take(7);
  if (page_size_ < 512 || !std::has_single_bit(page_size_) || usable_size_ < 480)
    throw Malformed("its page size is impossible");
  page_count_ = (file.writtenSize() + page_size_ - 1) / page_size_;
  page_count_ = std::min(page_count_, file.size() / page_size_);
  whole_ = file.size() == page_size_ * header.read<std::uint32_t>(std::endian::big);
}

std::string SqlitePages::page(std::uint64_t number, std::uint64_t size) const {
  if (number < 1 || number > page_count_) throw CutShort();
  return file_->read((number - 1) * page_size_, size);
}

// A message's row is (id, topic_id, timestamp, data); the id is the cell's own and is stored as
// null.
std::optional<SqlitePages::Cell> SqlitePages::cellAt(std::string_view leaf,
                                                     std::uint64_t offset) const {
  ByteReader cell(leaf);
  cell.take(offset);
  const std::uint64_t payload = readVarint(cell);
  const std::uint64_t id = readVarint(cell);
  const std::uint64_t most_local = usable_size_ - 35;
  std::uint64_t local = payload;
  if (payload > most_local) {
    const std::uint64_t least_local = (usable_size_ - 12) * 32 / 255 - 23;
    local = least_local + (payload - least_local) % (usable_size_ - 4);
    if (local > most_local) local = least_local;
  }
  ByteReader record(cell.take(local));
  const std::uint64_t header_size = readVarint(record);
  std::array<std::uint64_t, 4> types{};
  for (std::uint64_t& type : types) type = readVarint(record);
  if (record.position() != header_size || types[0] != 0 || types[3] < 12 || types[3] % 2 != 0)
    return std::nullopt;
  const std::optional<std::int64_t> topic = readColumn(record, types[1]);
  const std::optional<std::int64_t> arrival = readColumn(record, types[2]);
  const std::uint64_t size = (types[3] - 12) / 2;
  if (!topic || !arrival || size != payload - record.position()) return std::nullopt;
  return Cell{id,
              *topic,
              *arrival,
              size,
              record.take(record.left()),
              local < payload ? cell.read<std::uint32_t>(std::endian::big) : 0};
}

// Follows the cell's overflow chain. No page belongs to two rows, so `pages_left` running out means
// that the chains contain a cycle.
bool SqlitePages::isWhole(const Cell& cell, std::uint64_t& pages_left) const {
  std::uint32_t next = cell.overflow;
  for (std::uint64_t found = cell.local.size(); found < cell.size; found += usable_size_ - 4) {
    if (pages_left == 0) return false;
    --pages_left;
    next = nextPage(page(next, 4));
  }
  return next == 0;
}

void SqlitePages::scan(const std::function<void(const MessageRow&)>& visit,
                       const Progress& progress) const {
  constexpr std::uint64_t kPagesPerReport = 4096;
  std::uint64_t pages_left = page_count_;
  for (std::uint64_t number = 2; number <= page_count_; ++number) {
    if (number % kPagesPerReport == 0)
      progress("Recovering the log",
               static_cast<double>(number) / static_cast<double>(page_count_));
    const std::string leaf = page(number, usable_size_);
    if (leaf.front() != kTableLeaf) continue;
    ByteReader header(leaf);
    header.take(3);
    const std::size_t cells = header.read<std::uint16_t>(std::endian::big);
    header.take(3);
    for (std::size_t i = 0; i < cells && header.left() >= 2; ++i) {
      const std::uint64_t offset = header.read<std::uint16_t>(std::endian::big);
      std::optional<Cell> cell;
      try {
        cell = cellAt(leaf, offset);
        if (cell && !isWhole(*cell, pages_left)) cell.reset();
      } catch (const Malformed&) {
        cell.reset();
      }
      if (cell) visit({cell->id, cell->topic, cell->arrival, {number, offset, cell->size}});
    }
  }
}

std::string SqlitePages::read(const MessagePlace& place, std::uint64_t size) const {
  const std::string leaf = page(place.block, usable_size_);
  const std::optional<Cell> cell = cellAt(leaf, place.offset);
  if (!cell || cell->size < size) throw CutShort();
  std::string bytes(cell->local.substr(0, size));
  for (std::uint32_t next = cell->overflow; bytes.size() < size;) {
    const std::string more = page(next, std::min(usable_size_, 4 + size - bytes.size()));
    bytes.append(more, 4);
    next = nextPage(more);
  }
  return bytes;
}

}  // namespace boresight
