#include "ui/session/project_actions.h"

#include <QFileDialog>

#include "core/text/files.h"
#include "ui/session/questions.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/save_dialog.h"
#include "workbench/project/results.h"

namespace boresight::ui {
namespace {

QString projectFilter() { return QString("Projects (*%1);;All files (*)").arg(kProjectExtension); }

}  // namespace

ProjectActions::ProjectActions(Session& session, Opener& opener, QWidget& window)
    : new_project(makeAction(&window, "new_project", "Set up a new rig…", QKeySequence::New,
                             [this] { startNamed(); })),
      open_project(makeAction(&window, "open_project", "Open a project…", {},
                              [this] {
                                const QString file = QFileDialog::getOpenFileName(
                                    window_, "Open a project",
                                    QFileInfo(session_->autosave().namedFile()).path(),
                                    projectFilter());
                                if (!file.isEmpty()) opener_->openProject(file.toStdString());
                              })),
      save_project(makeAction(&window, "save_project", "Save the project", QKeySequence::Save,
                              [this] { save(); })),
      save_project_as(
          makeAction(&window, "save_project_as", "Save the project as…", {}, [this] { saveAs(); })),
      close_project(makeAction(&window, "close_project", "Close the project", {},
                               [this] { opener_->startProject(); })),
      recent(new QMenu("Recent projects", &window)),
      session_(&session),
      opener_(&opener),
      window_(&window) {
  connect(&session.autosave(), &Autosave::stateChanged, this, &ProjectActions::fillRecent,
          Qt::QueuedConnection);
  fillRecent();
}

void ProjectActions::fillRecent() {
  recent->clear();
  for (const RecentProject& project : recentProjects()) {
    recent->addAction(QString(project.title).replace("&", "&&"), this,
                      [this, file = project.file] { opener_->openProject(file.toStdString()); });
  }
  recent->setEnabled(!recent->isEmpty());
}

// A project never replaces a file, so the dialog does not offer that.
QString ProjectActions::askForFile(const QString& title) const {
  const QString named = session_->autosave().namedFile();
  QString file = askWhereToSave(window_, title,
                                (named.isEmpty() ? QDir::current() : QFileInfo(named).dir())
                                    .filePath(QString("my-rig") + kProjectExtension),
                                projectFilter(), QFileDialog::DontConfirmOverwrite);
  if (file.isEmpty() || !isThere(file.toStdString()) ||
      session_->autosave().isAt(file.toStdString()))
    return file;
  Q_EMIT session_->failed(
      file +
      ": a file of that name is there, and a project never replaces one. Choose another name.");
  return {};
}

void ProjectActions::startNamed() {
  const QString file = askForFile("Name the new rig's project");
  if (file.isEmpty() || !opener_->startProject()) return;
  try {
    session_->autosave().saveAs(file.toStdString());
    Q_EMIT projectStarted();
  } catch (const std::exception& error) {
    Q_EMIT session_->failed(error.what());
  }
}

void ProjectActions::saveAs() {
  commitTyping();
  const QString file = askForFile("Name the project");
  if (file.isEmpty()) return;
  try {
    session_->autosave().saveAs(file.toStdString());
    Q_EMIT saved(file);
  } catch (const std::exception& error) {
    Q_EMIT session_->failed(error.what());
  }
}

void ProjectActions::save() {
  Autosave& autosave = session_->autosave();
  commitTyping();
  if (autosave.namedFile().isEmpty() || !autosave.flush()) {
    saveAs();
  } else {
    Q_EMIT saved(autosave.namedFile());
  }
}

bool ProjectActions::confirmWaitingResults() {
  const std::vector<std::shared_ptr<const CalibrationRecord>> waiting =
      waitingResults(session_->project());
  if (waiting.empty()) return true;
  QStringList lines;
  for (const std::shared_ptr<const CalibrationRecord>& result : waiting)
    lines << qt(kCalibrationStepTitles[result->step] + ", from " + result->from + ". " +
                result->headline);
  lines << ""
        << "The project keeps every result, but the rig and its exports do without those that are "
           "not applied.";
  QList<Answer> answers{{QMessageBox::Cancel, "Stay"},
                        {QMessageBox::Close, "Quit without applying"}};
  // One result may make another stale, and one of another rig needs a question of its own.
  const bool simple =
      waiting.size() == 1 && findMisfits(session_->project(), *waiting.front()).empty();
  if (simple) answers.append({QMessageBox::Apply, "Apply and quit"});
  const QMessageBox::StandardButton answer =
      askQuestion("Not applied",
                  waiting.size() == 1 ? "A calibration has not been applied."
                                      : "These calibrations have not been applied.",
                  lines.join('\n'), answers);
  if (answer == QMessageBox::Apply)
    session_->document().edit("Apply the calibration",
                              [&](Project& project) { applyResult(project, *waiting.front()); });
  return answer != QMessageBox::Cancel;
}

bool ProjectActions::confirmQuitting() {
  commitTyping();
  return confirmWaitingResults() && opener_->confirmLeaving();
}

}  // namespace boresight::ui
