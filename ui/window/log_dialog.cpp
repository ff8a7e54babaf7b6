#include "ui/window/log_dialog.h"

#include <QClipboard>
#include <QFile>
#include <QFileInfo>
#include <QFontDatabase>
#include <QGuiApplication>
#include <QScrollBar>

#include "ui/widgets/controls.h"

namespace boresight::ui {

LogDialog::LogDialog(const LogFile& log, QWidget* parent)
    : QDialog(parent), path_(log.path()), text_(new QPlainTextEdit) {
  constexpr int kMostLines = 20'000;
  setObjectName("log_dialog");
  setWindowTitle("Log");
  resize(1000, 520);
  text_->setObjectName("log_text");
  text_->setReadOnly(true);
  text_->setMaximumBlockCount(kMostLines);
  text_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
  QLabel* place =
      log.problem().isEmpty()
          ? makeParagraph(
                "What the program has done, to attach to a report of a fault. It is kept in " +
                    path_,
                "muted")
          : makeParagraph("Nothing is being logged. " + log.problem(), "warning");
  place->setObjectName("log_place");
  place->setTextInteractionFlags(Qt::TextSelectableByMouse);
  QBoxLayout* column = makeColumn(this, 16, 10);
  column->addWidget(place);
  column->addWidget(text_, 1);
  column->addLayout(
      makeRow({nullptr,
               makeButton("log_copy", "Copy all",
                          [this] { QGuiApplication::clipboard()->setText(text_->toPlainText()); }),
               makeButton("log_close", "Close", [this] { close(); })}));
  connect(&poller_, &QTimer::timeout, this, &LogDialog::follow);
}

void LogDialog::showEvent(QShowEvent* event) {
  QDialog::showEvent(event);
  reload();
  poller_.start(500);
}

void LogDialog::reload() {
  text_->clear();
  // After a rotation, the recent history is in the previous file, so that is shown first.
  QFile older(path_.chopped(qstrlen(".log")) + ".1.log");
  if (older.open(QIODevice::ReadOnly))
    text_->setPlainText(QString::fromUtf8(older.read(DiagnosticOutput::kFileBytes)).trimmed());
  shown_bytes_ = 0;
  appendNewLines();
  text_->moveCursor(QTextCursor::End);
}

void LogDialog::hideEvent(QHideEvent* event) {
  poller_.stop();
  QDialog::hideEvent(event);
}

void LogDialog::follow() {
  // A shorter file is a new one, after a rotation.
  if (QFileInfo(path_).size() < shown_bytes_) {
    reload();
  } else {
    appendNewLines();
  }
}

void LogDialog::appendNewLines() {
  QFile file(path_);
  if (!file.open(QIODevice::ReadOnly)) return;
  file.seek(shown_bytes_);
  const QByteArray bytes = file.read(2 * DiagnosticOutput::kFileBytes);
  const qsizetype last_end = bytes.lastIndexOf('\n');
  if (last_end < 0) return;
  shown_bytes_ += last_end + 1;
  text_->appendPlainText(QString::fromUtf8(bytes.first(last_end)));
}

}  // namespace boresight::ui
