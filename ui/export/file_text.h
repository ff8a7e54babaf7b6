#pragma once

#include <QPlainTextEdit>

namespace boresight::ui {

/// Shows a file, or a unified diff with its lines coloured.
class FileText : public QPlainTextEdit {
 public:
  enum class Kind : std::uint8_t { kFile, kDiff };

  FileText(const std::string& text, Kind kind);
};

/// Shows the diff, and returns whether the user wants the files replaced.
[[nodiscard]] bool confirmReplacing(QWidget* parent, const std::string& diff);

}  // namespace boresight::ui
