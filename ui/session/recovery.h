#pragma once

#include <QLockFile>
#include <QThreadPool>
#include <QTimer>
#include <QWidget>
#include <atomic>
#include <memory>

#include "ui/session/session.h"

namespace boresight::ui {

/// Keeps a copy of unsaved work on disk, and offers back what a window left when it crashed.
///
/// Each window has a file and a lock of its own, so one that still runs is never taken for crashed.
class Recovery : public QObject {
  Q_OBJECT

 public:
  Recovery(Session& session, QWidget& window);

  /// Offers to restore the newest work that a crash left, once the session has finished opening.
  void offerOnceOpen();
  /// Deletes the recovery file. Call it once the work is saved or given up.
  void discard();

 Q_SIGNALS:
  void failed(const QString& message);

 private:
  void keep();
  void write(const std::string& text);
  void offer();
  void restore(const QString& file);

  Session* session_;
  QWidget* window_;
  QString file_;
  QLockFile lock_;
  QTimer delay_;
  bool to_offer_ = false;
  std::atomic<bool> has_failed_ = false;
  /// One thread, so that writing and removing keep their order. Last, so that it ends first.
  QThreadPool disk_;
};

}  // namespace boresight::ui
