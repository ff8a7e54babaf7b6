#include "ui/export/file_text.h"

#include <QDialog>
#include <QFontDatabase>
#include <QSyntaxHighlighter>

#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {
namespace {

class DiffColours : public QSyntaxHighlighter {
 public:
  using QSyntaxHighlighter::QSyntaxHighlighter;

 protected:
  void highlightBlock(const QString& line) override {
    QTextCharFormat look;
    if (line.startsWith("--- ") || line.startsWith("+++ ")) {
      look.setFontWeight(QFont::Bold);
    } else if (line.startsWith('-') || line.startsWith('+')) {
      look.setForeground(line.startsWith('+') ? theme().good : theme().error);
    } else {
      look.setForeground(theme().muted);
    }
    setFormat(0, static_cast<int>(line.size()), look);
  }
};

}  // namespace

FileText::FileText(const std::string& text, Kind kind) : QPlainTextEdit(qt(text)) {
  setReadOnly(true);
  setLineWrapMode(NoWrap);
  setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
  if (kind == Kind::kDiff) new DiffColours(document());
}

bool confirmReplacing(QWidget* parent, const std::string& diff) {
  QDialog dialog(parent);
  dialog.setObjectName("export_replace");
  dialog.setWindowTitle("Replace files");
  dialog.resize(parent->size() * 0.8);
  QPushButton* keep = makeButton("replace_cancel", "Cancel", [&] { dialog.reject(); });
  QPushButton* replace =
      makeButton("replace_confirm", "Replace", [&] { dialog.accept(); }, "primary");
  QBoxLayout* column = makeColumn(&dialog, 14, 10);
  column->addWidget(makeParagraph(
      "The folder has other versions of these files. Lines marked − go, and lines marked + come."));
  column->addWidget(new FileText(diff, FileText::Kind::kDiff), 1);
  column->addLayout(makeRow({nullptr, keep, replace}));
  keep->setDefault(true);
  return dialog.exec() == QDialog::Accepted;
}

}  // namespace boresight::ui
