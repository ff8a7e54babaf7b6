#include "ui/window/main_window.h"

#include <QCloseEvent>
#include <QMimeData>
#include <QScreen>

#include "core/text/files.h"
#include "ui/export/export_page.h"
#include "ui/overlap/overlap_page.h"
#include "ui/replay/replay_page.h"
#include "ui/rig/rig_page.h"
#include "ui/session/recovery.h"
#include "ui/start/start_page.h"
#include "ui/widgets/controls.h"
#include "ui/window/menus.h"
#include "ui/window/status_bar.h"

namespace boresight::ui {

MainWindow::MainWindow()
    : banner_(new Banner),
      offer_(new Banner("offer")),
      calibrate_(new CalibratePage(session_, files_)),
      doctor_(new DoctorButton(session_)),
      pages_(new QStackedWidget),
      rail_(new QButtonGroup(this)) {
  setWindowIcon(icon(Glyph::kLogo));
  setAcceptDrops(true);
  resize(QGuiApplication::platformName() == "offscreen"
             ? QSize(1366, 768)
             : QSize(1600, 960).boundedTo(screen()->availableSize()));
  pages_->addWidget(new RigPage(session_, files_));
  pages_->addWidget(calibrate_);
  pages_->addWidget(new OverlapPage(session_, player_, files_));
  pages_->addWidget(new ReplayPage(session_, player_, files_));
  pages_->addWidget(new ExportPage(session_, files_));
  auto* start = new StartPage(session_, files_, projects_);
  pages_->addWidget(start);
  auto* work = new QWidget;
  QBoxLayout* column = makeColumn(work, 0, 0);
  column->addWidget(banner_);
  column->addWidget(offer_);
  column->addWidget(pages_, 1);
  setCentralWidget(new QWidget);
  centralWidget()->setLayout(makeRow({makeRail(), work}, 0));
  addMenus(*this, session_, files_, projects_, log_file_);
  fillStatusBar(*statusBar(), session_, opener_, [this] { showPage(Page::kRig); });
  statusBar()->addPermanentWidget(doctor_);
  doctor_->hide();

  connect(&session_, &Session::failed, banner_, &Banner::showError);
  connect(&files_, &FileActions::failed, banner_, &Banner::showError);
  connect(&session_.autosave(), &Autosave::failed, banner_, &Banner::showError);
  connect(&session_, &Session::warningsChanged, this, &MainWindow::showWarnings);
  connect(&files_, &FileActions::targetOpened, this, [this] { showPage(Page::kCalibrate); });
  connect(&session_, &Session::logOpened, this, &MainWindow::greetLog);
  connect(&opener_, &Opener::projectOpened, this, &MainWindow::greetProject);
  connect(&opener_, &Opener::calibrationFound, this, &MainWindow::offerCalibration);
  connect(
      &opener_, &Opener::openingChanged, this,
      [this] {
        if (!opener_.opening() && std::exchange(offers_unsaved_work_, false))
          offerUnsavedWork(session_, opener_);
      },
      Qt::QueuedConnection);
  connect(&projects_, &ProjectActions::projectStarted, this, [this] { showPage(Page::kRig); });
  connect(&projects_, &ProjectActions::saved, this,
          [this](const QString& path) { statusBar()->showMessage("Saved " + path, 5000); });
  connect(&files_, &FileActions::noted, this,
          [this](const QString& message) { statusBar()->showMessage(message, 10000); });
  connect(start, &StartPage::stepChosen, this, &MainWindow::goToStep);
  connect(start, &StartPage::openRecordingChosen, this, &MainWindow::showPageOfRecording);
  connect(&player_, &Player::changed, this, &MainWindow::rememberView);
  connect(&session_.document(), &Document::projectChanged, this, &MainWindow::updateTitle);
  connect(&session_.autosave(), &Autosave::stateChanged, this, &MainWindow::updateTitle);
  showPage(Page::kStart);
  updateTitle();
}

// The pages refer to the members, so they must go first.
MainWindow::~MainWindow() {
  session_.document().disconnect(this);
  session_.autosave().disconnect(this);
  delete takeCentralWidget();
  delete doctor_;
}

QWidget* MainWindow::makeRail() {
  auto* rail = new QFrame;
  rail->setObjectName("rail");
  rail->setFixedWidth(fontMetrics().horizontalAdvance("Calibrate") + 22);
  QBoxLayout* column = makeColumn(rail, 0, 0);
  column->setContentsMargins(0, 0, 1, 0);
  constexpr std::array<std::pair<Page, Glyph>, 6> kButtons{{{Page::kStart, Glyph::kHome},
                                                            {Page::kRig, Glyph::kRig},
                                                            {Page::kCalibrate, Glyph::kCalibrate},
                                                            {Page::kOverlap, Glyph::kOverlap},
                                                            {Page::kReplay, Glyph::kReplay},
                                                            {Page::kExport, Glyph::kExport}}};
  for (std::size_t i = 0; i < kButtons.size(); ++i) {
    const Page page = kButtons.at(i).first;
    const QString name = qt(kPageNames[page]);
    const QString keys = QString("Ctrl+%1").arg(i);
    QToolButton* button = makeIconButton("page_" + name, kButtons.at(i).second, keys,
                                         [this, page] { showPage(page); });
    button->setText(name.front().toUpper() + name.mid(1));
    button->setAccessibleName(button->text());
    button->setShortcut(keys);
    button->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    button->setIconSize({24, 24});
    button->setCheckable(true);
    rail_->addButton(button, static_cast<int>(page));
    column->addWidget(button);
  }
  column->addStretch(1);
  return rail;
}

void MainWindow::start(const LaunchOptions& options) {
  if (options.verbose) log_file_.beVerbose();
  const bool attended = options.screenshot.empty();
  if (!attended) opener_.runUnattended();
  FlightOptions flight = options.flight.withFileSorted();
  if (const std::string last = lastProject().toStdString();
      attended && flight.project.empty() && flight.source.location.empty() &&
      !flight.nameSettings() && isThere(last) && !isProjectInUse(last))
    flight.project = last;
  pause_at_s_ = options.at_s;
  if (!attended && !pause_at_s_ && flight.project.empty()) pause_at_s_ = 0.0;
  if (flight.source.location.empty() && flight.project.empty()) pause_at_s_.reset();
  first_page_ = options.page;
  if (!first_page_ && !flight.source.location.empty()) first_page_ = Page::kReplay;
  if (!first_page_ && flight.project.empty() && !flight.rigs.empty()) first_page_ = Page::kRig;
  if (!first_page_ && !flight.target.empty()) first_page_ = Page::kCalibrate;
  if (first_page_) showPage(*first_page_);
  opener_.open(flight);
  offers_unsaved_work_ = attended;
}

void MainWindow::showPage(Page page) {
  const Page before = this->page();
  pages_->setCurrentIndex(static_cast<int>(page));
  if (before != page) showWarnings();
  rail_->button(static_cast<int>(page))->setChecked(true);
  if (page != Page::kReplay) player_.setPlaying(false);
  rememberView();
}

// While a log is being opened, the playhead is still that of the one before.
void MainWindow::rememberView() {
  ProjectView view = session_.project().view;
  view.page = kPageNames[page()];
  if (const std::shared_ptr<const Playback>& playback = session_.playback();
      playback && !session_.rebuilding())
    view.playhead_s = playback->frameSeconds(player_.frame());
  session_.document().setView(view);
}

void MainWindow::greetProject() {
  const Project& project = session_.project();
  // A recording that has turned out to be of another rig goes on at the page that it was meant for.
  const std::optional<Page> stored = kPageNames.find(project.view.page);
  const Page usual = project.name.empty() ? page() : Page::kStart;
  showPage(std::exchange(first_page_, std::nullopt).value_or(stored.value_or(usual)));
  updateTitle();
}

void MainWindow::showPageOfRecording() {
  const Recording* recording = session_.recording();
  const bool flight = recording == nullptr || recording->roles.empty() ||
                      recording->roles.contains(RecordingRole::kFlight);
  showPage(flight ? Page::kReplay : Page::kCalibrate);
}

void MainWindow::goToStep(SetupStep step) {
  constexpr std::array kPages{Page::kRig,     Page::kCalibrate, Page::kCalibrate, Page::kCalibrate,
                              Page::kOverlap, Page::kCalibrate, Page::kReplay,    Page::kExport};
  if (const std::optional<CalibrationStep> calibration =
          kCalibrationStepNames.find(kSetupStepNames[step]);
      calibration && step != SetupStep::kFlight)
    calibrate_->showStep(*calibration);
  showPage(kPages.at(static_cast<std::size_t>(step)));
}

void MainWindow::offerCalibration(const std::vector<std::filesystem::path>& files) {
  offer_->hide();
  if (files.empty()) return;
  offer_->showOffer(
      "A calibration lies with this log, and is not in use: " + qt(namesOfFiles(files)) + '.',
      "Use it", [this, files] { opener_.importRig(files); });
}

// The Calibrate page shows only the log's warnings, since a rig that is still being calibrated is
// not expected to replay.
void MainWindow::showWarnings() {
  QStringList warnings;
  if (page() != Page::kCalibrate) {
    warnings = session_.warnings(page() == Page::kReplay);
  } else if (session_.log()) {
    for (const Finding& notice : session_.log()->index().notices) {
      if (notice.severity != Severity::kNote) warnings << qt(notice.text());
    }
  }
  banner_->showWarnings(warnings);
}

void MainWindow::greetLog() {
  std::optional<double> pause_at_s = std::exchange(pause_at_s_, std::nullopt);
  if (session_.resumeAt()) {
    pause_at_s = pause_at_s.value_or(*session_.resumeAt());
  } else if (isForCalibrationOnly(session_.log()->index())) {
    showPage(Page::kCalibrate);
  } else if (page() == Page::kStart && !pause_at_s) {
    showPageOfRecording();
  }
  if (const std::vector<JoinedSource>& joined = session_.log()->index().joined; !joined.empty())
    statusBar()->showMessage(
        QFileInfo(qt(joined.back().name)).fileName() + ": " + qt(joined.back().method), 10000);
  player_.seek(pause_at_s.value_or(0.0));
  player_.setPlaying(!pause_at_s && page() == Page::kReplay);
  updateTitle();
}

void MainWindow::updateTitle() {
  QStringList parts{qt(session_.project().name), qt(nameOfLocation(session_.source().location)),
                    "Boresight"};
  parts.removeAll(QString());
  // Qt takes "[*]" in a title for a place holder, unless it is doubled.
  setWindowTitle(parts.join(" – ").replace("[*]", "[*][*]") +
                 (session_.autosave().problem().isEmpty() ? "" : " (not saved)"));
}

bool MainWindow::settled() const {
  return session_.settled() && !opener_.busy() && !doctor_->waiting() && !Background::anyBusy();
}

void MainWindow::closeEvent(QCloseEvent* event) { event->setAccepted(projects_.confirmQuitting()); }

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
