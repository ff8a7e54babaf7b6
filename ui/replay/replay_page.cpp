#include "ui/replay/replay_page.h"

#include <QPainter>
#include <QShortcut>
#include <QSplitter>

#include "ui/replay/filter_view.h"
#include "ui/replay/inspection/feature_panel.h"
#include "ui/replay/inspection/loop_view.h"
#include "ui/replay/inspection/refinement_panel.h"
#include "ui/replay/inspection/statistics_view.h"
#include "ui/replay/save_menu.h"
#include "ui/replay/score_card.h"
#include "ui/replay/tuning/compare_view.h"
#include "ui/replay/tuning/tune_view.h"
#include "ui/session/timeline.h"
#include "ui/widgets/controls.h"
#include "workbench/replay/mask_proposal.h"

namespace boresight::ui {
namespace {

constexpr const char* kInvitationTitle = "Replay a flight";
constexpr const char* kInvitation =
    "Open a bag or a log's folder, or drop it here. The estimator runs while you watch, and again "
    "at every change of a parameter.";

QSplitter* split(Qt::Orientation orientation, QWidget* first, QWidget* second, int first_share,
                 int second_share) {
  auto* splitter = new QSplitter(orientation);
  splitter->setChildrenCollapsible(false);
  splitter->addWidget(first);
  splitter->addWidget(second);
  splitter->setSizes({100 * first_share, 100 * second_share});
  return splitter;
}

}  // namespace

ReplayPage::ReplayPage(Session& session, Player& player, FileActions& files)
    : session_(&session),
      player_(&player),
      inspector_(new Inspector(session, this)),
      pins_(new Pins(session, this)),
      empty_(new EmptyState(Glyph::kReplay, kInvitationTitle, kInvitation,
                            {files.open_log, files.open_demo, files.open_rig})),
      cameras_(new CameraGrid(session, player, *inspector_)),
      thermal_(new ThermalView(session, player, *inspector_)),
      params_(new ParamPanel(session.document(), files)),
      views_(new QTabBar),
      path_(new PathView),
      plots_(new PlotStack),
      transport_(new TransportBar(session, player)) {
  path_->setObjectName("path_view");
  auto* page = new QWidget;
  page->setLayout(makeRow({makeViews(files), makeSidePanel(files)}, 0));
  addWidget(empty_);
  addWidget(page);
  setFocusPolicy(Qt::StrongFocus);
  addTransportKeys();

  connect(session_, &Session::replayChanged, this, &ReplayPage::showReplayOrAdvice);
  connect(session_, &Session::analysisChanged, this, &ReplayPage::showAnalysis);
  connect(session_, &Session::logOpened, fixed_chip_, &QWidget::hide);
  connect(pins_, &Pins::changed, this, &ReplayPage::showAnalysis);
  connect(&session_->document(), &Document::paramsChanged, this, &ReplayPage::followStages);
  connect(session_, &Session::replayProgressed, this, [this] {
    if (session_->replay()->frame(player_->shownFrame()).report != shown_report_) showFrame();
  });
  connect(inspector_, &Inspector::changed, this, &ReplayPage::showFrame);
  connect(player_, &Player::picturesChanged, this, &ReplayPage::showFrame);
  connect(views_, &QTabBar::currentChanged, this, &ReplayPage::showView);
  connect(plots_, &PlotStack::seekRequested, player_, &Player::seek);
}

QWidget* ReplayPage::makeOverlayChip(Overlay overlay) {
  auto* chip = new QToolButton;
  chip->setObjectName("overlay_" + qt(kOverlayNames[overlay]).section(' ', 0, 0).toLower());
  chip->setProperty("role", "chip");
  chip->setText(qt(kOverlayNames[overlay]));
  chip->setIcon(drawnIcon([overlay](QPainter& painter) {
    painter.scale(2.0, 2.0);
    drawMark(painter, overlay, {6, 6});
  }));
  chip->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  chip->setFocusPolicy(Qt::TabFocus);
  chip->setCheckable(true);
  chip->setChecked(true);
  connect(chip, &QToolButton::toggled, this, [this, overlay](bool on) {
    cameras_->setOverlays(overlays_.set(static_cast<std::size_t>(overlay), on));
    thermal_->setOverlays(overlays_);
  });
  return chip;
}

void ReplayPage::showRareChips() {
  mask_chip_->setVisible(
      std::ranges::any_of(session_->playback()->rig().cameras,
                          [](const Camera& camera) { return !camera.masks.empty(); }));
  // Once shown it stays for this log, or the pictures would jump as such features come and go.
  if (shown_report_ && std::ranges::any_of(shown_report_->cameras, [](const CameraReport& camera) {
        return std::ranges::count_if(camera.tracks, isFixedInImage) >= kFewestFixed;
      }))
    fixed_chip_->show();
}

QWidget* ReplayPage::makeViews(FileActions& files) {
  views_->setObjectName("replay_views");
  views_->setDocumentMode(true);
  views_->setDrawBase(false);
  views_->setExpanding(false);
  views_->setFocusPolicy(Qt::TabFocus);
  for (const char* name :
       {"Flight", "Thermal", "IMU filter", "Loops", "Statistics", "Compare", "Auto-tune"})
    views_->addTab(name);
  QWidget* chips = with_pictures_.emplace_back(new QWidget);
  chips->setLayout(makeRow({}, 4));
  for (std::size_t i = 0; i < static_cast<std::size_t>(Overlay::kFixed); ++i)
    chips->layout()->addWidget(makeOverlayChip(static_cast<Overlay>(i)));
  fixed_chip_ = makeOverlayChip(Overlay::kFixed);
  mask_chip_ = makeOverlayChip(Overlay::kMasks);
  pictures_ = new QStackedWidget;
  pictures_->addWidget(cameras_);
  pictures_->addWidget(thermal_);
  legend_ = new QLabel;
  legend_->setObjectName("colour_legend");
  legend_->setTextFormat(Qt::RichText);
  legend_->setAlignment(Qt::AlignCenter);
  legend_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  auto* above = new QWidget;
  QBoxLayout* above_column = makeColumn(above, 0, 2);
  above_column->addWidget(pictures_, 1);
  QBoxLayout* legends = makeRow({legend_, nullptr, fixed_chip_, mask_chip_}, 4);
  legends->setStretch(0, 1000);
  above_column->addLayout(legends);
  for (QWidget* chip : {fixed_chip_, mask_chip_}) chip->hide();

  auto* timeline = new Timeline(*session_, *player_);
  timeline->setContentsMargins(kTimeAxisLeftPx, 0, kTimeAxisRightPx, 0);

  auto* history = new QWidget;
  QBoxLayout* history_column = makeColumn(history, 0, 3);
  history_column->addWidget(plots_, 1);
  history_column->addWidget(timeline);

  auto* views = new QWidget;
  QBoxLayout* column = makeColumn(views, 6, 3);
  splitter_ =
      split(Qt::Vertical, above, split(Qt::Horizontal, history, makeDetails(), 56, 44), 47, 53);
  stack_ = new QStackedWidget;
  stack_->addWidget(splitter_);
  stack_->addWidget(new FilterView(*session_, *player_, files));
  stack_->addWidget(new LoopView(*session_, *player_));
  stack_->addWidget(new StatisticsView(*session_));
  stack_->addWidget(new CompareView(*session_, *pins_));
  stack_->addWidget(new TuneView(*session_, files));
  column->addLayout(makeRow({views_, nullptr, chips}, 0));
  column->addWidget(stack_, 1);
  column->addWidget(replay_only_.emplace_back(makeControls(files)));
  return views;
}

QWidget* ReplayPage::makeControls(FileActions& files) {
  QComboBox* colouring = makeChoice("colouring", {});
  for (const std::string& name : kColouringNames.all()) colouring->addItem(qt(name));
  colouring->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  colouring->setFocusPolicy(Qt::TabFocus);
  colouring->setToolTip("What the colour of a track shows");
  connect(colouring, &QComboBox::activated, this,
          [this](int choice) { inspector_->setColouring(static_cast<Colouring>(choice)); });
  QBoxLayout* row = makeRow(
      {transport_, with_pictures_.emplace_back(colouring),
       with_pictures_.emplace_back(makeMenuButton("choose_plots", "Plots", plots_->menu())),
       makeMenuButton("save_results", "Report", new SaveMenu(*session_, *pins_, files, *this))});
  row->setStretch(0, 1);
  auto* controls = new QWidget;
  controls->setLayout(row);
  return controls;
}

QWidget* ReplayPage::makeDetails() {
  events_ = new EventPanel(*session_, *player_,
                           [this](const std::string& key) { params_->showParam(key); });
  auto* feature = new FeaturePanel(*session_, *player_, *inspector_);
  details_ = new QTabWidget;
  details_->setObjectName("replay_details");
  details_->setDocumentMode(true);
  details_->setFocusPolicy(Qt::TabFocus);
  details_->addTab(path_, "Path");
  details_->addTab(events_, "Events");
  details_->addTab(feature, "Feature");
  details_->addTab(new RefinementPanel(
                       *session_, [this](const std::string& key) { plots_->togglePlot(qt(key)); }),
                   "Calibration");
  connect(inspector_, &Inspector::picked, this, [this, feature] {
    player_->setPlaying(false);
    details_->setCurrentWidget(feature);
  });
  return details_;
}

void ReplayPage::jumpToEvent(int direction) {
  details_->setCurrentWidget(events_);
  events_->jump(direction);
  setFocus();
}

void ReplayPage::showAnalysis() {
  const std::shared_ptr<const Analysis>& analysis = session_->analysis();
  path_->setFlight(session_->playback(), analysis, pins_->runs());
  plots_->setAnalysis(analysis, pins_->runs());
  const auto warnings =
      analysis ? std::ranges::count_if(analysis->events.all(),
                                       [](const Event& event) {
                                         return adviceFor(event.kind).severity != Severity::kNote;
                                       })
               : 0;
  details_->setTabText(
      1, warnings == 0
             ? "Events"
             : QString("Events (%1 warning%2)").arg(warnings).arg(warnings == 1 ? "" : "s"));
  showFrame();
}

void ReplayPage::followStages() {
  const Params& params = session_->document().params();
  const Params::Stages before = std::exchange(stages_, params.stages);
  if (stages_ == before || params_->isSearching()) return;
  std::vector<std::string> groups{"stages"};
  if (stages_.frontend == FrontendKind::kLearned) groups.emplace_back("frontend.learned");
  if (stages_.backend == BackendKind::kStereoOdometry) groups.emplace_back("odometry");
  params_->reveal(groups);
}

void ReplayPage::showView() {
  const auto view = static_cast<View>(views_->currentIndex());
  stack_->setCurrentIndex(std::max(0, view - kThermalView));
  for (QWidget* widget : with_pictures_) widget->setVisible(view <= kThermalView);
  pictures_->setCurrentIndex(view == kThermalView ? 1 : 0);
  splitter_->setSizes(view == kThermalView ? QList{5700, 4300} : QList{4700, 5300});
  if (view == kThermalView) params_->reveal({"thermal", "gates"});
  // A recording at rest chooses this view too, but nobody who is calibrating has asked for it.
  if (view == kFilterView && isVisible()) params_->reveal({"prefilter"});
  if (view == kLoopView) params_->reveal({"loop"});
  if (view == kStatisticsView)
    params_->reveal({stages_.backend == BackendKind::kSmoother ? "imu" : "odometry"});
  showFrame();
}

QWidget* ReplayPage::makeSidePanel(FileActions& files) {
  Document& document = session_->document();
  QPushButton* undo = makeButton("undo", "Undo", [&document] { document.undo(); });
  undo->setEnabled(false);
  connect(&document, &Document::projectChanged, undo,
          [&document, undo] { undo->setEnabled(!document.undoName().isEmpty()); });
  QPushButton* defaults = makeButton(
      "defaults", "Defaults", [&document] { document.replaceParams({}, "Default parameters"); });

  QPushButton* pin = makeButton("pin", "Pin", [this] { pins_->pin(); });
  pin->setShortcut(QKeySequence("Ctrl+P"));
  const auto enable_pin = [this, pin] {
    const QString obstacle = pins_->obstacle();
    pin->setEnabled(obstacle.isEmpty());
    pin->setToolTip(obstacle.isEmpty() ? "Keep this run, to compare others with (Ctrl+P)"
                                       : obstacle);
  };
  connect(session_, &Session::analysisChanged, pin, enable_pin);
  connect(&document, &Document::paramsChanged, pin, enable_pin);
  connect(pins_, &Pins::changed, pin, enable_pin);

  auto* side = new QFrame;
  side->setObjectName("side");
  side->setFixedWidth(std::max(290, 44 * fontMetrics().averageCharWidth()));
  QBoxLayout* column = makeColumn(side, 8, 6);
  column->addWidget(params_, 1);
  column->addWidget(replay_only_.emplace_back(new ScoreCard(*session_)));
  column->addLayout(
      makeRow({replay_only_.emplace_back(pin), undo, defaults,
               makeButton("save", "Save…", [&files] { files.save_params->trigger(); })},
              4));
  return side;
}

void ReplayPage::addTransportKeys() {
  const auto bind = [this](const char* keys, const std::function<void()>& action) {
    connect(new QShortcut(QKeySequence(keys), this), &QShortcut::activated, this, action);
  };
  const auto skip = [this](double seconds) {
    if (session_->playback())
      player_->seek(session_->playback()->frameSeconds(player_->frame()) + seconds);
  };
  bind("Space", [this] { player_->setPlaying(!player_->playing()); });
  bind("Left", [this] { player_->step(-1); });
  bind("Right", [this] { player_->step(1); });
  bind("Shift+Left", [skip] { skip(-1.0); });
  bind("Shift+Right", [skip] { skip(1.0); });
  bind("Home", [this] { player_->seek(0.0); });
  bind("End", [this] { player_->seek(1e9); });
  bind("N", [this] { jumpToEvent(1); });
  bind("P", [this] { jumpToEvent(-1); });
  bind("Escape", [this] { setFocus(); });
}

void ReplayPage::showReplayOrAdvice() {
  if (!session_->log()) {
    empty_->setText(kInvitationTitle, kInvitation);
    setCurrentIndex(0);
    return;
  }
  if (session_->log()->index().cameras.empty()) {
    empty_->setText("This log has no images",
                    "To replay the flight, add the log that has them with File > Add a second log "
                    "of the flight.");
  } else if (session_->calibrating()) {
    empty_->setText("A calibration is running", sentence(session_->problem()));
  } else if (session_->replay() == nullptr) {
    empty_->setText("The rig does not fit this log",
                    sentence(session_->problem()) +
                        "\n\nTo use the log's own calibration, choose New rig > From the open log "
                        "on the Rig page.");
  }
  const LogIndex& index = session_->log()->index();
  const bool has_imu = index.find(StreamKind::kImu) != nullptr;
  const bool imu_alone = has_imu && index.cameras.empty();
  const bool was_alone = !views_->isTabEnabled(kFlightView);
  views_->setTabEnabled(kFlightView, true);
  views_->setTabEnabled(kFilterView, has_imu);
  if (imu_alone || was_alone || (views_->currentIndex() == kThermalView && !thermal_->hasCamera()))
    views_->setCurrentIndex(imu_alone ? kFilterView : kFlightView);
  views_->setTabEnabled(kThermalView, thermal_->hasCamera());
  views_->setTabToolTip(
      kThermalView,
      thermal_->hasCamera() ? "" : "For cameras that are marked as thermal on the Rig page");
  for (const View view : {kFlightView, kLoopView, kStatisticsView, kCompareView, kTuneView})
    views_->setTabEnabled(view, !imu_alone);
  views_->setTabToolTip(
      kFlightView,
      imu_alone ? "This log has no images. Add the log that has them from the File menu." : "");
  for (QWidget* widget : replay_only_) widget->setVisible(!imu_alone);
  setCurrentIndex(session_->replay() != nullptr || imu_alone ? 1 : 0);
  if (isVisible()) setFocus();
}

void ReplayPage::showEvent(QShowEvent* /*event*/) {
  if (views_->currentIndex() == kFilterView) params_->reveal({"prefilter"});
  setFocus();
  showFrame();
}

void ReplayPage::showFrame() {
  if (session_->replay() == nullptr || !isVisible()) return;
  const std::size_t frame = player_->shownFrame();
  shown_report_ = session_->replay()->frame(frame).report;
  cameras_->refresh();
  thermal_->refresh();
  transport_->refresh();
  showRareChips();
  path_->setFrame(shown_report_ ? shown_report_->time : session_->playback()->frameTime(frame),
                  shown_report_);
  legend_->setVisible(inspector_->colouring() != Colouring::kPlain);
  if (!legend_->isHidden())
    legend_->setText(TrackColours(inspector_->colouring(), shown_report_.get()).legend());
  plots_->setPlayhead(session_->playback()->frameSeconds(frame));
}

}  // namespace boresight::ui
