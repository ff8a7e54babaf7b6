#pragma once

#include <QString>
#include <optional>

#include "io/diagnostics/diagnostics.h"

namespace boresight::ui {

/// While it lives, the program's diagnostics and Qt's own messages go to the user's rotating log
/// file.
class LogFile {
 public:
  /// A file that cannot be opened is no reason not to work: see `problem`.
  LogFile();
  LogFile(const LogFile&) = delete;
  LogFile& operator=(const LogFile&) = delete;
  ~LogFile();

  /// From now on the file takes the debug lines too.
  void beVerbose();

  [[nodiscard]] const QString& path() const { return path_; }
  /// Why nothing is being written; empty if all is well.
  [[nodiscard]] const QString& problem() const { return problem_; }

 private:
  QString path_;
  QString problem_;
  std::optional<DiagnosticOutput> output_;
  QtMessageHandler earlier_handler_;
};

}  // namespace boresight::ui
