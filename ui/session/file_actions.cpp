#include "ui/session/file_actions.h"

#include <QApplication>
#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "io/bag/bag_parts.h"
#include "io/folders/folder_log.h"
#include "io/open/import_rig.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/save_dialog.h"

namespace boresight::ui {
namespace {

constexpr const char* kCalibrationFilter =
    "Calibrations (*.yaml *.yml *.json *.txt);;All files (*)";
constexpr const char* kRecentKey = "recent_logs";
constexpr qsizetype kMostRecent = 8;

/// A value that is typed but not yet entered counts when its field loses the focus.
void commitTyping() {
  if (QWidget* field = QApplication::focusWidget()) {
    field->clearFocus();
    field->setFocus();
  }
}

}  // namespace

QString logFilter() { return QString("Logs (%1);;All files (*)").arg(kLogFilePatterns); }

FileActions::FileActions(Session& session, QWidget& window)
    : recent(new QMenu("Recent logs", &window)), session_(&session), window_(&window) {
  const auto make = [this](const char* name, const QString& text, const QKeySequence& keys,
                           const std::function<void()>& run) {
    auto* action = new QAction(text, window_);
    action->setObjectName(name);
    action->setShortcut(keys);
    connect(action, &QAction::triggered, this, run);
    return action;
  };
  open_folder_log =
      make("open_folder_log", "Open a log's folder…", QKeySequence("Ctrl+Shift+O"), [this] {
        const QString folder = askForLogFolder();
        if (!folder.isEmpty()) session_->openLog(folder);
      });
  open_demo =
      make("open_demo", "Play the simulated flight", {}, [this] { session_->openLog(kDemoLog); });
  open_file_log = make("open_file_log", "Open a bag or other log…", QKeySequence::Open, [this] {
    const QStringList files = askForLogFiles("Open a log, or two of one flight");
    if (!files.isEmpty()) openLogs(files);
  });
  auto* kinds = new QMenu("Open a log", &window);
  kinds->addActions({open_file_log, open_folder_log});
  open_log = kinds->menuAction();
  open_log->setObjectName("open_log");
  connect(open_log, &QAction::triggered, kinds, [kinds] { kinds->popup(QCursor::pos()); });
  add_log = make("add_log", "Add a second log of the flight…", {}, [this] {
    const QString file = QFileDialog::getOpenFileName(
        window_, "Add the autopilot's log, or the companion computer's", {}, logFilter());
    if (!file.isEmpty()) session_->addLog(file);
  });
  add_log->setEnabled(false);
  connect(session_, &Session::logOpened, this, [this] { add_log->setEnabled(true); });
  open_rig = make("open_rig", "Open a calibration…", {}, [this] {
    openPaths(QFileDialog::getOpenFileNames(
        window_, "Open a rig.yaml, or another tool's calibration files", {}, kCalibrationFilter));
  });
  open_params = make("open_params", "Open parameters…", {}, [this] {
    const QString file =
        QFileDialog::getOpenFileName(window_, "Open a params.yaml", {}, kYamlFilter);
    if (!file.isEmpty()) session_->importParams(file.toStdString());
  });
  open_baro_model = make("open_baro_model", "Open a barometer model…", {}, [this] {
    const QString file =
        QFileDialog::getOpenFileName(window_, "Open a baro-model.yaml", {}, kYamlFilter);
    if (!file.isEmpty()) session_->importBaroModel(file.toStdString());
  });
  save_rig = make("save_rig", "Save the rig as…", QKeySequence::Save, [this] { saveRig(); });
  save_params = make("save_params", "Save parameters as…", QKeySequence("Ctrl+Shift+S"),
                     [this] { saveParams(); });
  connect(session_, &Session::logOpened, this, &FileActions::rememberLog);
  const auto enable = [this] { save_rig->setEnabled(!session_->document().rig().cameras.empty()); };
  connect(&session_->document(), &Document::rigChanged, this, enable);
  enable();
  fillRecent();
}

QString FileActions::askForLogFolder() const {
  return QFileDialog::getExistingDirectory(
      window_, "Open a ROS 2 bag, a EuRoC or KITTI folder, or one of images or videos");
}

QStringList FileActions::askForLogFiles(const QString& title) const {
  return QFileDialog::getOpenFileNames(window_, title, {}, logFilter());
}

void FileActions::openLogs(const QStringList& paths) {
  // The parts of a split bag are one log, which their folder stands for.
  const QString folder = QFileInfo(paths.front()).path();
  const bool parts = paths.size() > 1 && std::ranges::all_of(paths, [&](const QString& path) {
                       return QFileInfo(path).path() == folder &&
                              (isBagFile(path.toStdString()) || isVideoFile(path.toStdString()) ||
                               path.endsWith("metadata.yaml"));
                     });
  session_->openLog(parts ? folder : paths.front(), parts ? QStringList() : paths.mid(1));
}

void FileActions::openPaths(const QStringList& paths) {
  QStringList logs;
  std::vector<std::filesystem::path> rigs;
  for (const QString& path : paths) {
    const QDir folder(path);
    if (folder.exists() ? !isCalibrationFolder(path.toStdString())
                        : isLogFile(path.toStdString())) {
      logs << path;
    } else if (isBaroModelFile(path.toStdString())) {
      session_->importBaroModel(path.toStdString());
    } else if (path.endsWith(".onnx", Qt::CaseInsensitive)) {
      useNetwork(path);
    } else if (isTargetFile(path.toStdString())) {
      Q_EMIT targetOpened(path);
    } else if (isParamsFile(path.toStdString())) {
      session_->importParams(path.toStdString());
    } else {
      if (folder.exists() && folder.exists("params.yaml"))
        session_->importParams(path.toStdString());
      rigs.emplace_back(path.toStdString());
    }
  }
  if (!logs.isEmpty() && !(take_logs && take_logs(logs))) openLogs(logs);
  if (!rigs.empty()) session_->importRig(rigs);
}

// Before the file is read, only its name can tell a matcher from a keypoint network.
void FileActions::useNetwork(const QString& path) {
  Document& document = session_->document();
  Params params = document.params();
  const bool matcher = QFileInfo(path).fileName().contains("glue", Qt::CaseInsensitive);
  (matcher ? params.learned.matcher : params.learned.model) =
      QFileInfo(path).absoluteFilePath().toStdString();
  params.stages.frontend = FrontendKind::kLearned;
  document.replaceParams(params, "Open a network");
}

bool FileActions::saveAs(const QString& title, const QString& name, const std::string& bytes) {
  try {
    const QString file = askAndSave(window_, title, name, bytes);
    if (!file.isEmpty()) Q_EMIT saved(file);
    return !file.isEmpty();
  } catch (const Error& error) {
    Q_EMIT failed(error.what());
    return false;
  }
}

bool FileActions::saveRig() {
  commitTyping();
  const bool done = saveAs("Save the rig", "rig.yaml", formatRig(session_->document().rig()));
  if (done) session_->document().markRigSaved();
  return done;
}

bool FileActions::saveParams() {
  commitTyping();
  const bool done =
      saveAs("Save the parameters", "params.yaml", formatParams(session_->document().params()));
  if (!done) return false;
  Document& document = session_->document();
  document.markParamsSaved();
  if (document.modelModified() && saveAs("Save the barometer model too", kBaroModelFile,
                                         formatBaroModel(*document.params().baro_model)))
    document.markModelSaved();
  return !document.modelModified();
}

bool FileActions::confirmClosing() {
  commitTyping();
  const bool rig = session_->document().rigModified();
  const bool params = session_->document().paramsModified();
  if (!rig && !params) return true;
  QStringList parts;
  if (rig) parts << "the rig";
  if (params) parts << "the parameters";
  const auto answer = QMessageBox::question(
      window_, "Unsaved changes", QString("Save your changes to %1?").arg(parts.join(" and ")),
      QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, QMessageBox::Save);
  return answer == QMessageBox::Discard ||
         (answer == QMessageBox::Save && (!rig || saveRig()) && (!params || saveParams()));
}

void FileActions::rememberLog() {
  const std::string& name = session_->log()->index().name;
  if (name.starts_with(kSimulatedPrefix)) return;
  // QSettings syncs to the disk, which can be slow just after a log was copied onto it, so it is
  // written in the background.
  settings_writer_.run([this, path = QDir(qt(name)).absolutePath()]() -> Background::Finish {
    QSettings settings;
    QStringList logs = settings.value(kRecentKey).toStringList();
    logs.prepend(path);
    logs.removeDuplicates();
    settings.setValue(kRecentKey, logs.mid(0, kMostRecent));
    return [this] { fillRecent(); };
  });
}

void FileActions::fillRecent() {
  recent->clear();
  for (const QString& log : QSettings().value(kRecentKey).toStringList()) {
    recent->addAction(QString(log).replace("&", "&&"), this,
                      [this, log] { session_->openLog(log); });
  }
  recent->setEnabled(!recent->isEmpty());
}

}  // namespace boresight::ui
