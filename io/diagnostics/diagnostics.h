#pragma once

#include <filesystem>
#include <memory>
#include <ostream>

#include "core/base/diagnostic_sink.h"

namespace boresight {

// Diagnostics say what the program is doing, for whoever has to find out why it misbehaves. They go
// through spdlog. What a user must know is a Finding or an Error instead, and is always shown.

/// Writes a line to every DiagnosticOutput there is. Any thread may call it. It is a
/// DiagnosticSink.
void logDiagnostic(DiagnosticLevel level, std::string_view text);
inline void logDebug(std::string_view text) { logDiagnostic(DiagnosticLevel::kDebug, text); }
inline void logInfo(std::string_view text) { logDiagnostic(DiagnosticLevel::kInfo, text); }
inline void logError(std::string_view text) { logDiagnostic(DiagnosticLevel::kError, text); }

/// Diagnostics go to this place for as long as the object lives.
class DiagnosticOutput {
 public:
  static constexpr std::size_t kFileBytes = 1 << 20;
  static constexpr std::size_t kOlderFiles = 3;

  /// Takes every level.
  explicit DiagnosticOutput(std::ostream& stream);
  /// Appends lines of that level and above. At kFileBytes, "name.log" becomes "name.1.log" and so
  /// on, up to kOlderFiles. Several programs may share the file. Throws an Error if it cannot be
  /// opened.
  DiagnosticOutput(const std::filesystem::path& file, DiagnosticLevel least);
  DiagnosticOutput(const DiagnosticOutput&) = delete;
  DiagnosticOutput& operator=(const DiagnosticOutput&) = delete;
  ~DiagnosticOutput();

  void setLevel(DiagnosticLevel least);

 private:
  struct Sink;
  std::unique_ptr<Sink> sink_;
};

}  // namespace boresight
