#pragma once

#include <QDialog>
#include <QPlainTextEdit>
#include <QTimer>

#include "ui/window/log_file.h"

namespace boresight::ui {

/// Shows the log file, and follows it while it is open.
class LogDialog : public QDialog {
 public:
  LogDialog(const LogFile& log, QWidget* parent);

 private:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;
  void reload();
  void follow();
  void appendNewLines();

  QString path_;
  QPlainTextEdit* text_;
  QTimer poller_;
  qint64 shown_bytes_ = 0;
};

}  // namespace boresight::ui
