#include "ui/window/main_window.h"

#include <QCloseEvent>
#include <QDir>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QProgressBar>
#include <QScreen>
#include <QSettings>
#include <QStatusBar>

#include "io/sim/simulated_log.h"
#include "ui/calibrate/calibrate_page.h"
#include "ui/export/export_page.h"
#include "ui/overlap/overlap_page.h"
#include "ui/replay/replay_page.h"
#include "ui/rig/rig_page.h"
#include "ui/session/stream_menu.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"
#include "ui/window/log_dialog.h"

namespace boresight::ui {
namespace {

constexpr const char* kKeysText =
    "Space\tplay or pause\nLeft, Right\tone frame; with Shift, one second\nHome, End\tto the start "
    "or the end\n"
    "N, P\tthe next or the previous event\nCtrl+P\tpin this run\n"
    "Escape\tleave a field\nCtrl+1 to 5\tthe pages\nCtrl+Z\tundo; with Shift, redo\n\n"
    "In pictures, plots and 3D views, scroll to zoom and double-click to fit.\nClick a feature for "
    "its history; right-click a chart to save it.";

}  // namespace

MainWindow::MainWindow()
    : banner_(new Banner),
      doctor_(new DoctorButton(session_)),
      pages_(new QStackedWidget),
      rail_(new QButtonGroup(this)) {
  setWindowIcon(icon(Glyph::kLogo));
  setAcceptDrops(true);
  resize(QGuiApplication::platformName() == "offscreen"
             ? QSize(1366, 768)
             : QSize(1600, 960).boundedTo(screen()->availableSize()));
  pages_->addWidget(new RigPage(session_, files_));
  pages_->addWidget(new CalibratePage(session_, files_));
  pages_->addWidget(new OverlapPage(session_, player_, files_));
  pages_->addWidget(new ReplayPage(session_, player_, files_));
  pages_->addWidget(new ExportPage(session_, files_));
  auto* work = new QWidget;
  QBoxLayout* column = makeColumn(work, 0, 0);
  column->addWidget(banner_);
  column->addWidget(pages_, 1);
  setCentralWidget(new QWidget);
  centralWidget()->setLayout(makeRow({makeRail(), work}, 0));
  makeMenus();
  makeStatusBar();

  connect(&session_, &Session::failed, banner_, &Banner::showError);
  connect(&files_, &FileActions::failed, banner_, &Banner::showError);
  connect(&recovery_, &Recovery::failed, banner_, &Banner::showError);
  connect(&session_, &Session::warningsChanged, this, &MainWindow::showWarnings);
  connect(&files_, &FileActions::targetOpened, this, [this] { showPage(Page::kCalibrate); });
  connect(&session_, &Session::logOpened, this, &MainWindow::greetLog);
  connect(&session_.document(), &Document::savedStateChanged, this, &MainWindow::updateTitle);
  showPage(Page::kReplay);
  updateTitle();
}

// The pages refer to the members, so they must go first.
MainWindow::~MainWindow() {
  session_.document().disconnect(this);
  delete takeCentralWidget();
  delete doctor_;
}

QWidget* MainWindow::makeRail() {
  auto* rail = new QFrame;
  rail->setObjectName("rail");
  rail->setFixedWidth(fontMetrics().horizontalAdvance("Calibrate") + 22);
  QBoxLayout* column = makeColumn(rail, 0, 0);
  column->setContentsMargins(0, 0, 1, 0);
  constexpr std::array kGlyphs{Glyph::kRig, Glyph::kCalibrate, Glyph::kOverlap, Glyph::kReplay,
                               Glyph::kExport};
  for (std::size_t i = 0; i < kGlyphs.size(); ++i) {
    const auto page = static_cast<Page>(i);
    const QString name = qt(kPageNames[page]);
    const QString keys = QString("Ctrl+%1").arg(i + 1);
    QToolButton* button =
        makeIconButton("page_" + name, kGlyphs[i], keys, [this, page] { showPage(page); });
    button->setText(name.front().toUpper() + name.mid(1));
    button->setAccessibleName(button->text());
    button->setShortcut(keys);
    button->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    button->setIconSize({24, 24});
    button->setCheckable(true);
    rail_->addButton(button, static_cast<int>(i));
    column->addWidget(button);
  }
  column->addStretch(1);
  return rail;
}

void MainWindow::makeMenus() {
  QMenu* file = menuBar()->addMenu("&File");
  file->addActions({files_.open_file_log, files_.open_folder_log, files_.add_log});
  file->addMenu(new StreamMenu(session_, this));
  file->addMenu(files_.recent);
  QMenu* simulated = file->addMenu("Simulated logs");
  for (const auto& [name, description] : scenarioSummaries()) {
    simulated->addAction(qt(name) + ": " + qt(description), this,
                         [this, location = qt(std::string(kSimulatedPrefix) + name)] {
                           session_.openLog(location);
                         });
  }
  file->addSeparator();
  file->addActions({files_.open_rig, files_.save_rig});
  file->addSeparator();
  file->addActions({files_.open_params, files_.save_params, files_.open_baro_model});
  file->addSeparator();
  file->addAction("Quit", QKeySequence("Ctrl+Q"), this, &QWidget::close);

  QMenu* edit = menuBar()->addMenu("&Edit");
  edit->addAction(session_.document().undoStack().createUndoAction(this));
  edit->actions().back()->setShortcut(QKeySequence::Undo);
  edit->addAction(session_.document().undoStack().createRedoAction(this));
  edit->actions().back()->setShortcut(QKeySequence("Ctrl+Shift+Z"));

  QAction* dark = menuBar()->addMenu("&View")->addAction("Dark theme", this, [](bool on) {
    applyTheme(on);
    QSettings().setValue(kDarkThemeKey, on);
  });
  dark->setCheckable(true);
  dark->setChecked(theme().dark);

  QMenu* help = menuBar()->addMenu("&Help");
  help->addAction("Keys and mouse", QKeySequence::HelpContents, this,
                  [this] { QMessageBox::about(this, "Keys and mouse", kKeysText); });
  auto* log_dialog = new LogDialog(log_file_, this);
  help->addAction("Show log", log_dialog,
                  [log_dialog] {
                    log_dialog->show();
                    log_dialog->raise();
                  })
      ->setObjectName("show_log");
  help->addAction("About Boresight", this, [this] {
    QMessageBox::about(this, "About Boresight",
                       "Boresight " BORESIGHT_VERSION "\nA workbench for visual-inertial rigs.");
  });
}

void MainWindow::makeStatusBar() {
  QLabel* log = makeLabel("No log is open", "muted");
  log->setObjectName("log_status");
  log->setIndent(6);
  log->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  QProgressBar* busy = makeProgressBar();
  busy->setFixedWidth(120);
  auto* opening = new QWidget;
  opening->setLayout(makeRow({makeLabel("Opening"), busy,
                              makeIconButton("cancel_opening", Glyph::kClose, "Cancel",
                                             [this] { session_.cancelOpening(); })}));
  statusBar()->setSizeGripEnabled(false);
  statusBar()->addWidget(log, 1);
  statusBar()->addPermanentWidget(opening);
  statusBar()->addPermanentWidget(doctor_);
  doctor_->hide();
  opening->hide();
  connect(&session_, &Session::openingChanged, opening, [this, opening, busy] {
    const int percent = static_cast<int>(100.0 * session_.openedShare());
    busy->setMaximum(percent > 0 ? 100 : 0);
    busy->setValue(percent);
    opening->setVisible(session_.opening());
  });
  connect(&files_, &FileActions::saved, log,
          [this](const QString& path) { statusBar()->showMessage("Saved " + path, 5000); });
  connect(&session_, &Session::replayChanged, log, [this, log] {
    const LogIndex& index =
        (session_.playback() ? session_.playback()->log() : *session_.log()).index();
    QStringList parts{qt(index.name) + (index.simulated ? " (simulated)" : "")};
    if (const std::size_t count = index.cameras.size(); count > 0)
      parts << QString("%1 camera%2").arg(count).arg(count == 1 ? "" : "s");
    if (const Stream* imu = index.find(StreamKind::kImu))
      parts << QString("IMU at %1 Hz").arg(imu->rateHz(), 0, 'f', 0);
    if (index.find(StreamKind::kGroundTruth) != nullptr) parts << "ground truth";
    QStringList methods;
    for (const JoinedSource& other : index.joined) {
      parts << "with " + QFileInfo(qt(other.name)).fileName();
      methods << qt(other.text());
    }
    log->setText(parts.join("  ·  "));
    log->setToolTip(methods.isEmpty() ? QString() : plainTip(methods.join('\n')));
  });
}

void MainWindow::start(const LaunchOptions& options) {
  if (options.verbose) log_file_.beVerbose();
  pause_at_s_ = options.screenshot.empty() ? options.at_s : options.at_s.value_or(0.0);
  if (options.flight.log.empty()) pause_at_s_.reset();
  showPage(options.page);
  session_.open(options.flight);
  if (options.screenshot.empty()) recovery_.offerOnceOpen();
}

void MainWindow::showPage(Page page) {
  const auto before = static_cast<Page>(pages_->currentIndex());
  pages_->setCurrentIndex(static_cast<int>(page));
  if ((before == Page::kCalibrate) != (page == Page::kCalibrate)) showWarnings();
  rail_->button(static_cast<int>(page))->setChecked(true);
  if (page != Page::kReplay) player_.setPlaying(false);
}

// The Calibrate page shows only the log's warnings, since a rig that is still being calibrated is
// not expected to replay.
void MainWindow::showWarnings() {
  QStringList warnings;
  if (pages_->currentIndex() != static_cast<int>(Page::kCalibrate)) {
    warnings = session_.warnings();
  } else if (session_.log()) {
    for (const Finding& notice : session_.log()->index().notices) warnings << qt(notice.text());
  }
  banner_->showWarnings(warnings);
}

void MainWindow::greetLog() {
  const std::optional<double> pause_at_s = std::exchange(pause_at_s_, std::nullopt);
  if (session_.logIsForCalibration()) showPage(Page::kCalibrate);
  if (const std::vector<JoinedSource>& joined = session_.log()->index().joined; !joined.empty())
    statusBar()->showMessage(
        QFileInfo(qt(joined.back().name)).fileName() + ": " + qt(joined.back().method), 10000);
  player_.seek(pause_at_s.value_or(0.0));
  player_.setPlaying(!pause_at_s && pages_->currentIndex() == static_cast<int>(Page::kReplay));
  updateTitle();
}

void MainWindow::updateTitle() {
  const QString log =
      session_.log() ? QDir(qt(session_.log()->index().name)).dirName() + " – " : "";
  const bool modified = session_.document().rigModified() || session_.document().paramsModified();
  setWindowTitle(log + "Boresight" + (modified ? " (unsaved changes)" : ""));
}

bool MainWindow::settled() const {
  return session_.settled() && !doctor_->waiting() && !Background::anyBusy();
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(files_.confirmClosing());
  if (event->isAccepted()) recovery_.discard();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (event->mimeData()->hasUrls()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  QStringList paths;
  for (const QUrl& url : event->mimeData()->urls()) {
    if (url.isLocalFile()) paths << url.toLocalFile();
  }
  files_.openPaths(paths);
}

}  // namespace boresight::ui
