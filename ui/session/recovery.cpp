#include "ui/session/recovery.h"

#include <QDateTime>
#include <QDir>
#include <QLockFile>
#include <QStandardPaths>

#include "ui/session/questions.h"
#include "workbench/project/unsaved_work.h"

namespace boresight::ui {
namespace {

void restoreUnsavedWork(const QString& file, Session& session, Opener& opener) {
  const UnsavedWork work = readUnsavedWork(file.toStdString());
  const std::optional<LogSource> open =
      session.log() ? std::optional(session.source()) : std::nullopt;
  if (!opener.startProject()) return;
  session.document().edit("Restore unsaved work", [&](Project& project) {
    project.changeRig(work.rig, {OriginKind::kImported, "the unsaved work"});
    project.params = work.params;
  });
  // The old file goes only once the project has it.
  if (session.autosave().flush()) QFile::remove(file);
  if (!work.logs.empty()) {
    opener.openLog({work.logs.front(), {work.logs.begin() + 1, work.logs.end()}}, {},
                   RigChoice::kKeep);
  } else if (open) {
    opener.openLog(*open);
  }
}

}  // namespace

void offerUnsavedWork(Session& session, Opener& opener) {
  const QDir folder(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) +
                    "/boresight/unsaved");
  for (const QFileInfo& left : folder.entryInfoList({"*.yaml"}, QDir::Files, QDir::Time)) {
    QLockFile lock(left.filePath() + ".lock");
    lock.setStaleLockTime(0);  // Never stale by age, only once its process has ended.
    if (!lock.tryLock()) continue;
    const QMessageBox::StandardButton answer = askQuestion(
        "Unsaved work",
        "Boresight did not close properly. Restore the rig and the parameters as they were on " +
            left.lastModified().toString("yyyy-MM-dd 'at' HH:mm") + "?",
        {},
        {{QMessageBox::Yes, "Restore"},
         {QMessageBox::Discard, "Discard"},
         {QMessageBox::Cancel, "Ask next time"}});
    try {
      if (answer == QMessageBox::Yes) restoreUnsavedWork(left.filePath(), session, opener);
    } catch (const Error& error) {
      Q_EMIT session.failed(error.what());
    }
    if (answer != QMessageBox::Discard) return;
    QFile::remove(left.filePath());
  }
}

}  // namespace boresight::ui
