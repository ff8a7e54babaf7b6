#include "app/commands/console.h"

#include <iostream>

#include <fmt/core.h>
#include <unistd.h>

namespace boresight {

std::string formatTable(const Table& table, Align others) {
  std::vector<std::vector<std::string>> rows = table.rows;
  rows.insert(rows.begin(), table.headings);
  std::vector<std::size_t> widths(table.headings.size());
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    text += fmt::format("{:<{}}", row[0], widths[0]);
    for (std::size_t i = 1; i < row.size(); ++i)
      text += others == Align::kLeft
                  ? fmt::format("  {:<{}}", row[i], i + 1 < row.size() ? widths[i] : 0)
                  : fmt::format("  {:>{}}", row[i], widths[i]);
    text += '\n';
  }
  return text;
}

void Console::result(const Json& document, const std::string& text) {
  clearProgress();
  *out_ << (json_ ? formatJson(document) : text) << std::flush;
}

void Console::note(const std::string& message) {
  clearProgress();
  *err_ << message << '\n';
}

void Console::warn(const Findings& notices) {
  for (const Finding& notice : notices) note(formatFinding(notice));
}

void Console::fail(const std::string& message) { note("error: " + message); }

void Console::progress(const std::string& label, double share) {
  using std::chrono_literals::operator""ms;
  // With --verbose the line is not redrawn in place, since diagnostics would break it up.
  const bool terminal = !verbose() && err_ == &std::cerr && isatty(STDERR_FILENO) != 0;
  const auto now = std::chrono::steady_clock::now();
  if (now - last_progress_ < (terminal ? 100ms : 5000ms)) return;
  last_progress_ = now;
  progress_shown_ = terminal;
  *err_ << fmt::format("{}{} {:3.0f}%{}", terminal ? "\r" : "", label, 100.0 * share,
                       terminal ? "" : "\n")
        << std::flush;
}

void Console::clearProgress() {
  if (std::exchange(progress_shown_, false)) *err_ << "\r\x1B[K" << std::flush;
}

}  // namespace boresight
