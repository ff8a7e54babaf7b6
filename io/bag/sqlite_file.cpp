#include "io/bag/sqlite_file.h"

#include <map>
#include <mutex>

#include <fmt/core.h>
#include <sqlite3.h>

#include "io/bag/sqlite_pages.h"
#include "io/binary/byte_reader.h"
#include "io/binary/loss.h"

namespace boresight {
namespace {

using SqlStatement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

/// Without a write-ahead log, SQLite need not look for locks or journals.
std::string sqliteUri(const std::filesystem::path& file, bool has_journal) {
  std::string uri = "file://";
  for (const char c : std::filesystem::absolute(file).string())
    uri += c == '/' ? "/" : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  return uri + (has_journal ? "?vfs=unix-none" : "?immutable=1");
}

std::string textColumn(const SqlStatement& row, int column) {
  const unsigned char* text = sqlite3_column_text(row.get(), column);
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

/// A message's block is 0 and its offset is the row's id. In a damaged file they are instead the
/// page and the cell, as SqlitePages gives them.
class SqliteFile final : public BagFile {
 public:
  SqliteFile(const std::filesystem::path& file, const std::filesystem::path& name)
      : file_(file, name), has_journal_(!headOfFile(file.string() + "-wal").empty()) {
    sqlite3* opened = nullptr;
    const int status = sqlite3_open_v2(sqliteUri(file, has_journal_).c_str(), &opened,
                                       SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(opened);
    try {
      check(status);
      sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
      sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
      // With this, SQLite reads what it can of a file that is shorter than its header says.
      sqlite3_db_config(opened, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
      check(sqlite3_exec(opened, "PRAGMA locking_mode=EXCLUSIVE", nullptr, nullptr, nullptr));
      pages_.emplace(file_);
      readTopics();
    } catch (const Malformed& fault) {
      throw Error(
          file_.place(),
          fmt::format("this database is not a ROS 2 bag, or its list of topics is lost ({})",
                      fault.what()),
          "Check that it is the file you meant, and copy it again from the recorder");
    }
  }

  void scan(const BagVisitor& visitor, Findings& notices, const Progress& progress) override {
    // Listed first, so that damage is known before any message has been visited.
    std::optional<std::vector<MessageRow>> rows;
    try {
      if (pages_->whole() || has_journal_) rows = listRows(progress);
    } catch (const Malformed&) {
      rows.reset();
    }
    const bool listed = rows.has_value();
    if (!listed) rows = recoverRows(progress);
    TimeSpan span;
    for (std::size_t i = 0; i < rows->size(); ++i) {
      if (i % kRowsPerReport == 0)
        progress("Reading the log", static_cast<double>(i) / static_cast<double>(rows->size()));
      const MessageRow& row = (*rows)[i];
      span.add(std::clamp<Nanoseconds>(row.arrival, 0, kMaxTime));
      const auto topic = topics_.find(row.topic);
      const std::uint64_t wanted = topic == topics_.end() ? 0 : visitor.wanted(topic->second);
      try {
        if (wanted > 0)
          visitor.visit({topic->second, span.last, row.place,
                         readPart(row.place, std::min(wanted, row.place.size))});
      } catch (const Malformed& error) {
        addOrCount(notices,
                   inputWarning("damaged_file", file_.place(),
                                fmt::format("message {} is lost: {}", row.id, error.what())));
      }
    }
    if (!listed) noteLostRows(*rows, notices);
    if (has_journal_ || !pages_->whole() || (!listed && file_.writtenSize() < file_.size()))
      addOrCount(notices, cutShortNotice(file_.place(), span, 0));
  }

  [[nodiscard]] std::string read(const MessagePlace& place) const override {
    return readPart(place, place.size);
  }

 private:
  static constexpr std::size_t kRowsPerReport = 4096;

  void check(int status) const {
    if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE)
      throw Malformed(sqlite3_errmsg(database_.get()));
  }

  void forEachRow(const char* query, const std::function<void(const SqlStatement&)>& visit) const {
    sqlite3_stmt* prepared = nullptr;
    check(sqlite3_prepare_v2(database_.get(), query, -1, &prepared, nullptr));
    const SqlStatement statement(prepared, &sqlite3_finalize);
    // A damaged B-tree can contain a cycle. Every row takes at least a byte, which bounds the
    // count.
    const std::uint64_t most_rows = file_.size() + kLargestChunk / 1000;
    int status = sqlite3_step(prepared);
    for (std::uint64_t count = 0; status == SQLITE_ROW; status = sqlite3_step(prepared), ++count) {
      if (count > most_rows) throw Malformed("its rows do not end");
      visit(statement);
    }
    check(status);
  }

  void readTopics() {
    forEachRow("SELECT id, name, type, serialization_format FROM topics",
               [&](const SqlStatement& row) {
                 topics_[sqlite3_column_int64(row.get(), 0)] = {
                     textColumn(row, 1), textColumn(row, 2),
                     textColumn(row, 3) == "cdr" ? Serialisation::kCdr : Serialisation::kOther};
               });
    readDefinitions();
  }

  void readDefinitions() {
    try {
      forEachRow(
          "SELECT topic_type, encoded_message_definition FROM message_definitions WHERE encoding = "
          "'ros2msg'",
          [&](const SqlStatement& row) {
            const std::string type = textColumn(row, 0);
            for (auto& [id, topic] : topics_) {
              if (topic.type == type && type.starts_with(kPx4Package))
                topic.definition = textColumn(row, 1);
            }
          });
    } catch (const Malformed&) {
      return;  // Bags from before ROS 2 Iron have no such table.
    }
  }

  /// SQLite knows a blob's length without reading it.
  [[nodiscard]] std::vector<MessageRow> listRows(const Progress& progress) const {
    std::vector<MessageRow> rows;
    forEachRow("SELECT rowid, topic_id, timestamp, length(data) FROM messages",
               [&](const SqlStatement& row) {
                 if (rows.size() % kRowsPerReport == 0) progress("Reading the log", 0.0);
                 if (sqlite3_column_type(row.get(), 3) == SQLITE_NULL)
                   throw Malformed("a row is empty");
                 const auto number = [&](int column) {
                   return sqlite3_column_int64(row.get(), column);
                 };
                 const auto id = static_cast<std::uint64_t>(number(0));
                 rows.push_back(
                     {id, number(1), number(2), {0, id, static_cast<std::uint64_t>(number(3))}});
               });
    return rows;
  }

  /// A page that was being moved may be there twice.
  [[nodiscard]] std::vector<MessageRow> recoverRows(const Progress& progress) const {
    std::vector<MessageRow> rows;
    pages_->scan([&](const MessageRow& row) { rows.push_back(row); }, progress);
    std::ranges::stable_sort(rows, {}, &MessageRow::id);
    rows.erase(std::ranges::unique(rows, {}, &MessageRow::id).begin(), rows.end());
    return rows;
  }

  void noteLostRows(const std::vector<MessageRow>& rows, Findings& notices) const {
    if (rows.empty() || rows.back().id <= rows.size()) return;
    const auto before = std::ranges::adjacent_find(
        rows, [](const MessageRow& a, const MessageRow& b) { return b.id != a.id + 1; });
    const double from_s = rows.front().id > 1 || before == rows.end()
                              ? 0.0
                              : 1e-9 * (static_cast<double>(before->arrival) -
                                        static_cast<double>(rows.front().arrival));
    addOrCount(
        notices,
        inputWarning(
            "damaged_file", file_.place(),
            fmt::format(
                "{} of its {} messages are lost, the first of them {:.2f} s into the recording",
                rows.back().id - rows.size(), rows.back().id, from_s)));
  }

  [[nodiscard]] std::string readPart(const MessagePlace& place, std::uint64_t size) const {
    if (place.block != 0) return pages_->read(place, size);
    const std::scoped_lock lock(mutex_);
    const auto row = static_cast<sqlite3_int64>(place.offset);
    if (!blob_ || sqlite3_blob_reopen(blob_.get(), row) != SQLITE_OK) {
      blob_.reset();
      sqlite3_blob* opened = nullptr;
      check(sqlite3_blob_open(database_.get(), "main", "messages", "data", row, 0, &opened));
      blob_.reset(opened);
    }
    std::string bytes(size, '\0');
    check(sqlite3_blob_read(blob_.get(), bytes.data(), static_cast<int>(size), 0));
    return bytes;
  }

  BinaryFile file_;
  bool has_journal_;  ///< A recorder that was killed leaves its last messages in a write-ahead log.
  std::optional<SqlitePages> pages_;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close_v2)> database_{nullptr, &sqlite3_close_v2};
  std::map<std::int64_t, BagTopic> topics_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<sqlite3_blob, decltype(&sqlite3_blob_close)> blob_{nullptr,
                                                                             &sqlite3_blob_close};
};

}  // namespace

std::unique_ptr<BagFile> openSqliteFile(const std::filesystem::path& file,
                                        const std::filesystem::path& name) {
  return std::make_unique<SqliteFile>(file, name);
}

}  // namespace boresight
