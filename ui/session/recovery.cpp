#include "ui/session/recovery.h"

#include <QDateTime>
#include <QDir>
#include <QMessageBox>
#include <QPushButton>
#include <QStandardPaths>
#include <QUuid>

#include "core/text/files.h"
#include "io/output/atomic_file.h"
#include "ui/widgets/controls.h"
#include "workbench/project/unsaved_work.h"

namespace boresight::ui {
namespace {

QDir recoveryFolder() {
  return QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) +
         "/boresight/unsaved";
}

}  // namespace

Recovery::Recovery(Session& session, QWidget& window)
    : session_(&session),
      window_(&window),
      file_(recoveryFolder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".yaml")),
      lock_(file_ + ".lock") {
  disk_.setMaxThreadCount(1);
  delay_.setSingleShot(true);
  delay_.setInterval(300);
  connect(&delay_, &QTimer::timeout, this, &Recovery::keep);
  // Further edits do not restart the timer, or nothing would be written during a long slider drag.
  const auto soon = [this] {
    if (!delay_.isActive()) delay_.start();
  };
  connect(&session_->document(), &Document::savedStateChanged, this, soon);
  connect(session_, &Session::logOpened, this, soon);
  connect(
      session_, &Session::openingChanged, this,
      [this] {
        if (!session_->opening() && std::exchange(to_offer_, false)) offer();
      },
      Qt::QueuedConnection);
}

void Recovery::offerOnceOpen() { to_offer_ = true; }

void Recovery::discard() {
  delay_.stop();
  disk_.waitForDone();
  QFile::remove(file_);
}

void Recovery::keep() {
  const Document& document = session_->document();
  if (!document.rigModified() && !document.paramsModified()) {
    disk_.start([this] { QFile::remove(file_); });
    return;
  }
  UnsavedWork work{{}, document.rig(), document.params()};
  if (const std::shared_ptr<const Log>& log = session_->log()) {
    const auto add = [&](const std::string& name) {
      work.logs.push_back(isThere(name) ? std::filesystem::absolute(name).string() : name);
    };
    add(log->index().name);
    for (const JoinedSource& other : log->index().joined) add(other.name);
  }
  // Write in the background, since a busy disk can take a tenth of a second.
  disk_.start([this, text = formatUnsavedWork(work)] { write(text); });
}

void Recovery::write(const std::string& text) {
  try {
    if (!lock_.isLocked() && recoveryFolder().mkpath(".")) lock_.tryLock();
    writeFile(file_.toStdString(), text);
  } catch (const std::exception& error) {
    if (!has_failed_.exchange(true))
      Q_EMIT failed(QString("Unsaved work would not survive a crash. ") + error.what());
  }
}

void Recovery::offer() {
  for (const QFileInfo& left :
       recoveryFolder().entryInfoList({"*.yaml"}, QDir::Files, QDir::Time)) {
    QLockFile lock(left.filePath() + ".lock");
    lock.setStaleLockTime(0);  // Never stale by age, only once its process has ended.
    if (!lock.tryLock()) continue;
    QMessageBox question(
        QMessageBox::Question, "Unsaved work",
        "Boresight did not close properly. Restore the rig and the parameters as they were on " +
            left.lastModified().toString("yyyy-MM-dd 'at' HH:mm") + "?",
        QMessageBox::Yes | QMessageBox::Discard | QMessageBox::Cancel, window_);
    question.button(QMessageBox::Yes)->setText("Restore");
    question.button(QMessageBox::Discard)->setText("Discard");
    question.button(QMessageBox::Cancel)->setText("Ask next time");
    question.setDefaultButton(QMessageBox::Yes);
    const int answer = question.exec();
    if (answer == QMessageBox::Yes) restore(left.filePath());
    if (answer != QMessageBox::Discard) return;
    QFile::remove(left.filePath());
  }
}

void Recovery::restore(const QString& file) {
  try {
    const UnsavedWork work = readUnsavedWork(file.toStdString());
    session_->document().replace(work.rig, work.params, "Restore unsaved work");
    QStringList logs;
    for (const std::string& log : work.logs) logs << qt(log);
    if (!logs.isEmpty() && !session_->log()) session_->openLog(logs.front(), logs.mid(1));
    // Write the work to this window's own recovery file before the old one is removed.
    keep();
    disk_.waitForDone();
    if (!has_failed_) QFile::remove(file);
  } catch (const Error& error) {
    Q_EMIT failed(error.what());
  }
}

}  // namespace boresight::ui
