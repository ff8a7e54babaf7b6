#pragma once

#include <chrono>
#include <optional>
#include <ostream>
#include <string>
#include <utility>

#include "core/base/progress.h"
#include "io/diagnostics/diagnostics.h"
#include "io/report/canvas.h"
#include "io/report/json.h"

namespace boresight {

/// Formats a table as text, with the first column aligned left and the others as given.
[[nodiscard]] std::string formatTable(const Table& table, Align others = Align::kRight);

/// Results go to standard output, as text or as JSON; everything else goes to standard error.
class Console {
 public:
  Console(std::ostream& out, std::ostream& err) : out_(&out), err_(&err) {}

  void useJson() { json_ = true; }
  /// Diagnostics go to standard error from now on.
  void beVerbose() {
    if (!diagnostics_) diagnostics_.emplace(*err_);
  }
  [[nodiscard]] bool verbose() const { return diagnostics_.has_value(); }
  void result(const Json& document, const std::string& text);

  void note(const std::string& message);
  void noteIfAny(const std::string& message) {
    if (!message.empty()) note(message);
  }
  void warn(const Findings& notices);
  void fail(const std::string& message);
  /// On a terminal one line that is redrawn; elsewhere a line every few seconds.
  void progress(const std::string& label, double share);
  [[nodiscard]] Progress reporter() { return std::bind_front(&Console::progress, this); }

 private:
  void clearProgress();

  std::ostream* out_;
  std::ostream* err_;
  std::optional<DiagnosticOutput> diagnostics_;
  bool json_ = false;
  bool progress_shown_ = false;
  std::chrono::steady_clock::time_point last_progress_ = std::chrono::steady_clock::now();
};

}  // namespace boresight
