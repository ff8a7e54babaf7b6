#include "ui/replay/replay_page.h"

#include <QPainter>
#include <QShortcut>
#include <QSplitter>

#include "ui/replay/param_panel.h"
#include "ui/replay/score_card.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/timeline.h"

namespace boresight::ui {
namespace {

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
      empty_(new EmptyState(Glyph::kReplay, "Replay a flight",
                            "Open a bag or a log's folder, or drop it here. The estimator "
                            "runs while you watch, and again at every change of a parameter.",
                            {files.open_log, files.open_demo, files.open_rig})),
      cameras_(new CameraGrid(session, player)),
      path_(new PathView),
      plots_(new PlotStack),
      transport_(new TransportBar(session, player)) {
  path_->setObjectName("path_view");
  auto* page = new QWidget;
  page->setLayout(makeRow({makeViews(), makeSidePanel(files)}, 0));
  addWidget(empty_);
  addWidget(page);
  setFocusPolicy(Qt::StrongFocus);
  addTransportKeys();

  connect(session_, &Session::replayChanged, this, &ReplayPage::showReplayOrAdvice);
  connect(session_, &Session::analysisChanged, this, [this] {
    path_->setFlight(session_->playback(), session_->analysis());
    plots_->setAnalysis(session_->analysis());
    showFrame();
  });
  connect(player_, &Player::picturesChanged, this, &ReplayPage::showFrame);
  connect(plots_, &PlotStack::seekRequested, player_, &Player::seek);
}

QBoxLayout* ReplayPage::makeOverlayChips() {
  QBoxLayout* row = makeRow({}, 4);
  for (std::size_t i = 0; i < overlays_.size(); ++i) {
    const auto overlay = static_cast<Overlay>(i);
    auto* chip = new QToolButton;
    chip->setObjectName("overlay_" + qt(kOverlayNames[overlay]).toLower());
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
    connect(chip, &QToolButton::toggled, this,
            [this, i](bool on) { cameras_->setOverlays(overlays_.set(i, on)); });
    row->addWidget(chip);
  }
  row->addStretch(1);
  return row;
}

QWidget* ReplayPage::makeViews() {
  auto* pictures = new QWidget;
  QBoxLayout* picture_column = makeColumn(pictures, 0, 4);
  picture_column->addLayout(makeOverlayChips());
  picture_column->addWidget(cameras_, 1);

  auto* timeline = new Timeline(*session_, *player_);
  timeline->setContentsMargins(kTimeAxisLeftPx, 0, kTimeAxisRightPx, 0);
  auto* choose_plots = new QPushButton("Plots");
  choose_plots->setObjectName("choose_plots");
  choose_plots->setMenu(plots_->menu());
  choose_plots->setFocusPolicy(Qt::TabFocus);
  QBoxLayout* controls = makeRow({transport_, choose_plots});
  controls->setStretch(0, 1);

  auto* history = new QWidget;
  QBoxLayout* history_column = makeColumn(history, 0, 3);
  history_column->addWidget(plots_, 1);
  history_column->addWidget(timeline);

  auto* views = new QWidget;
  QBoxLayout* column = makeColumn(views, 6, 3);
  column->addWidget(
      split(Qt::Vertical, pictures, split(Qt::Horizontal, history, path_, 60, 40), 49, 51), 1);
  column->addLayout(controls);
  return views;
}

QWidget* ReplayPage::makeSidePanel(FileActions& files) {
  Document& document = session_->document();
  QPushButton* undo = makeButton("undo", "Undo", [&document] { document.undoStack().undo(); });
  undo->setEnabled(false);
  connect(&document.undoStack(), &QUndoStack::canUndoChanged, undo, &QWidget::setEnabled);
  QPushButton* defaults = makeButton("defaults", "Defaults", [&document] {
    document.setParams({}, "Default parameters");
    document.endEdit();
  });

  auto* side = new QFrame;
  side->setObjectName("side");
  side->setFixedWidth(std::max(290, 44 * fontMetrics().averageCharWidth()));
  QBoxLayout* column = makeColumn(side, 8, 6);
  column->addWidget(new ParamPanel(document), 1);
  column->addWidget(new ScoreCard(*session_));
  column->addLayout(makeRow(
      {undo, defaults, makeButton("save", "Save…", [&files] { files.save_params->trigger(); })}));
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
  bind("Escape", [this] { setFocus(); });
}

void ReplayPage::showReplayOrAdvice() {
  if (session_->log()->index().cameras.empty()) {
    empty_->setText("This log has no images",
                    "To replay the flight, add the log that has them with File > Add a second log "
                    "of the flight.");
  } else if (session_->replay() == nullptr) {
    empty_->setText("The rig does not fit this log",
                    sentence(session_->problem()) +
                        "\n\nTo use the log's own calibration, choose New rig > From the open log "
                        "on the Rig page.");
  }
  setCurrentIndex(session_->replay() != nullptr ? 1 : 0);
  if (isVisible()) setFocus();
}

void ReplayPage::showEvent(QShowEvent* /*event*/) {
  setFocus();
  showFrame();
}

void ReplayPage::showFrame() {
  if (session_->replay() == nullptr || !isVisible()) return;
  const std::size_t frame = player_->shownFrame();
  cameras_->refresh();
  transport_->refresh();
  path_->setFrame(session_->playback()->frameTime(frame), session_->replay()->frame(frame).report);
  plots_->setPlayhead(session_->playback()->frameSeconds(frame));
}

}  // namespace boresight::ui
