#include "ui/session/file_actions.h"

#include <QFileDialog>
#include <QSettings>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "io/bag/bag_parts.h"
#include "io/folders/folder_log.h"
#include "io/folders/imu_table.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"
#include "ui/session/questions.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/save_dialog.h"

namespace boresight::ui {
namespace {

constexpr const char* kCalibrationFilter =
    "Calibrations (*.yaml *.yml *.json *.xml *.txt *.ini *.conf);;All files (*)";
constexpr const char* kRecentKey = "recent_logs";
constexpr qsizetype kMostRecent = 8;

}  // namespace

FileActions::FileActions(Session& session, Opener& opener, QWidget& window)
    : recent(new QMenu("Recent logs", &window)),
      session_(&session),
      opener_(&opener),
      window_(&window) {
  const auto make = std::bind_front(makeAction, window_);
  open_folder_log =
      make("open_folder_log", "Open a log's folder…", QKeySequence("Ctrl+Shift+O"), [this] {
        const QString folder = askForLogFolder();
        if (!folder.isEmpty()) openLogs({folder});
      });
  open_demo =
      make("open_demo", "Play the simulated flight", QKeySequence(), [this] { openDemo(); });
  open_file_log = make("open_file_log", "Open a bag or other log…", QKeySequence::Open, [this] {
    const QStringList files = askForLogFiles("Open a log, or two of one flight");
    if (!files.isEmpty()) openLogs(files);
  });
  auto* kinds = new QMenu("Open a log", &window);
  kinds->addActions({open_file_log, open_folder_log});
  open_log = kinds->menuAction();
  open_log->setObjectName("open_log");
  connect(open_log, &QAction::triggered, kinds, [kinds] { kinds->popup(QCursor::pos()); });
  add_log = make("add_log", "Add a second log of the flight…", QKeySequence(), [this] {
    const QString file = QFileDialog::getOpenFileName(
        window_, "Add the autopilot's log, or the companion computer's",
        qt(std::filesystem::path(session_->source().location).parent_path().string()), logFilter());
    if (!file.isEmpty()) opener_->addLog(file);
  });
  add_log->setEnabled(false);
  connect(session_, &Session::logOpened, this, [this] { add_log->setEnabled(true); });
  connect(session_, &Session::logClosed, this, [this] { add_log->setEnabled(false); });
  connect(opener_, &Opener::projectOpened, this, [this] { saved_files_.clear(); });
  open_rig = make("open_rig", "Open a calibration…", QKeySequence(), [this] {
    openPaths(QFileDialog::getOpenFileNames(
        window_, "Open a rig.yaml, or another tool's calibration files", {}, kCalibrationFilter));
  });
  open_params = make("open_params", "Open parameters…", QKeySequence(), [this] {
    const QString file =
        QFileDialog::getOpenFileName(window_, "Open a params.yaml", {}, kYamlFilter);
    if (!file.isEmpty()) opener_->importParams(file.toStdString());
  });
  open_baro_model = make("open_baro_model", "Open a barometer model…", QKeySequence(), [this] {
    const QString file =
        QFileDialog::getOpenFileName(window_, "Open a baro-model.yaml", {}, kYamlFilter);
    if (!file.isEmpty()) opener_->importBaroModel(file.toStdString());
  });
  save_rig = make("save_rig", "Save the rig as…", QKeySequence(), [this] {
    commitTyping();
    saveAs("Save the rig", "rig.yaml", formatRig(session_->document().rig()));
  });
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

// The demo is of no rig of the user's, so it does not go into a project that holds any work.
void FileActions::openDemo() {
  if (!session_->project().holdsWork() || opener_->startProject()) opener_->openLog({kDemoLog});
}

OutputGuard FileActions::guard() const {
  FlightOptions open;
  open.project = session_->autosave().namedFile().toStdString();
  open.source = session_->source();
  return open.guard();
}

void FileActions::openLogs(const QStringList& paths,
                           const std::vector<std::filesystem::path>& rigs) {
  // The parts of a split bag are one log, which their folder stands for.
  const QString folder = QFileInfo(paths.front()).path();
  const bool parts = paths.size() > 1 && std::ranges::all_of(paths, [&](const QString& path) {
                       return QFileInfo(path).path() == folder &&
                              (isBagFile(path.toStdString()) || isVideoFile(path.toStdString()) ||
                               path.endsWith("metadata.yaml"));
                     });
  LogSource source{(parts ? folder : paths.front()).toStdString()};
  for (const QString& other : parts ? QStringList() : paths.mid(1))
    source.with.push_back(other.toStdString());
  opener_->openLog(source, rigs);
}

void FileActions::openPaths(const QStringList& paths) {
  QStringList logs;
  std::vector<std::filesystem::path> rigs;
  for (const QString& path : paths) {
    const std::filesystem::path file = path.toStdString();
    if (path.endsWith(".onnx", Qt::CaseInsensitive)) {
      useNetwork(path);
      continue;
    }
    switch (kindOfInput(file)) {
      case InputKind::kProject:
        opener_->openProject(file);
        return;
      case InputKind::kLog:
        logs << path;
        break;
      case InputKind::kBaroModel:
        opener_->importBaroModel(file);
        break;
      case InputKind::kTarget:
        Q_EMIT targetOpened(path);
        break;
      case InputKind::kParams:
        opener_->importParams(file);
        break;
      case InputKind::kCalibration:
        if (QFileInfo::exists(path + "/params.yaml")) opener_->importParams(file);
        rigs.push_back(file);
        break;
    }
  }
  // A recording is named after its first log, which should be the one with the images.
  std::ranges::stable_partition(logs,
                                [](const QString& log) { return !isTableFile(log.toStdString()); });
  if (!logs.isEmpty() && !(take_logs && take_logs(logs))) {
    openLogs(logs, rigs);
  } else if (!rigs.empty()) {
    opener_->importRig(rigs);
  }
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
    const QString file = askAndSave(window_, title, saved_files_.value(name, name), bytes, guard());
    if (file.isEmpty()) return false;
    saved_files_[name] = file;
    Q_EMIT noted("Saved " + file);
    return true;
  } catch (const Error& error) {
    Q_EMIT failed(error.what());
    return false;
  }
}

void FileActions::saveParams() {
  commitTyping();
  const Params params = session_->document().params();
  if (saveAs("Save the parameters", "params.yaml", formatParams(params)) && params.baro_model)
    saveAs("Save the barometer model too", kBaroModelFile, formatBaroModel(*params.baro_model));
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
    recent->addAction(QString(log).replace("&", "&&"), this, [this, log] { openLogs({log}); });
  }
  recent->setEnabled(!recent->isEmpty());
}

}  // namespace boresight::ui
