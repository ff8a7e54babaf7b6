#include "ui/replay/inspection/loop_view.h"

#include <QAction>

#include "ui/replay/inspection/match_view.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/empty_state.h"
#include "ui/widgets/image_view.h"
#include "workbench/report/loop_table.h"

namespace boresight::ui {
namespace {

MatchView::Picture pictureAt(const Playback& playback, const Loop::End& end) {
  const double seconds = playback.seconds(end.stamp);
  Findings reported_by_the_replay;
  const std::shared_ptr<const Image> image =
      playback.readImage(playback.frameAt(seconds + 1e-6), end.camera, reported_by_the_replay)
          .image;
  return {image ? toDisplay(*image) : QImage(),
          QString("%1 at %2 s")
              .arg(qt(playback.rig().cameras[end.camera].name), QString::number(seconds, 'f', 1))};
}

}  // namespace

LoopView::LoopView(Session& session, Player& player)
    : session_(&session),
      player_(&player),
      summary_(makeParagraph()),
      list_(new TableView("loop_list")),
      path_(new PathView(PathView::Subject::kCorrected)),
      matches_(new MatchView) {
  auto* enable = new QAction("Close loops", this);
  enable->setObjectName("enable_loops");
  connect(enable, &QAction::triggered, this, [this] {
    Params params = session_->document().params();
    params.loop.enabled = true;
    session_->document().replaceParams(params, "Close loops");
  });
  addWidget(
      new EmptyState(Glyph::kReplay, "Loop closure is off",
                     "It recognises places that the flight has seen before, and draws a corrected "
                     "path beside the live one. It works with every preset.",
                     {enable}));
  summary_->setObjectName("loop_summary");
  path_->setObjectName("loop_path");
  matches_->setObjectName("loop_matches");
  list_->setSelectionBehavior(QAbstractItemView::SelectRows);
  list_->setSelectionMode(QAbstractItemView::SingleSelection);
  list_->setFocusPolicy(Qt::StrongFocus);
  list_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  auto* page = new QWidget;
  QBoxLayout* column = makeColumn(page, 2, 6);
  QBoxLayout* row = makeRow({list_, path_});
  row->setStretch(0, 1);
  row->setStretch(1, 1);
  column->addWidget(summary_);
  column->addLayout(row, 1);
  column->addWidget(matches_, 1);
  addWidget(page);

  connect(session_, &Session::analysisChanged, this, &LoopView::refresh);
  connect(list_, &QTableWidget::currentCellChanged, this, &LoopView::showLoop);
  connect(list_, &QTableWidget::cellClicked, this, [this](int number) {
    player_->seek(playback_->seconds(loops_->loops.at(number).now.stamp) + 1e-6);
  });
  connect(player_, &Player::picturesChanged, this, [this] {
    if (isVisible() && playback_ && playback_ == session_->playback())
      path_->setFrame(0, session_->replay()->frame(player_->shownFrame()).report);
  });
}

void LoopView::refresh() {
  if (!isVisible()) return;
  const std::shared_ptr<const Analysis>& analysis = session_->analysis();
  setCurrentIndex(session_->document().params().loop.enabled ? 1 : 0);
  playback_ = session_->playback();
  loops_ = analysis && analysis->loops ? analysis->loops : std::make_shared<const LoopResult>();
  if (!analysis || !playback_) return;
  summary_->setText(qt(describeLoops(*analysis)));
  path_->setFlight(playback_, analysis, {});
  {
    const QSignalBlocker quiet(list_);
    const int chosen = list_->currentRow();
    list_->setTable(loopTable(*playback_, *loops_));
    list_->setCurrentCell(std::min(std::max(chosen, 0), list_->rowCount() - 1), 0);
  }
  showLoop();
}

void LoopView::showLoop() {
  const int number = list_->currentRow();
  const bool any = number >= 0 && number < std::ssize(loops_->loops);
  path_->highlightLoop(any ? std::optional<std::size_t>(number) : std::nullopt);
  if (!any) {
    loader_.cancel();
    matches_->setMatches({}, {}, {});
    return;
  }
  loader_.run([this, playback = playback_, loop = loops_->loops[number]]() -> Background::Finish {
    return
        [this, loop, then = pictureAt(*playback, loop.then), now = pictureAt(*playback, loop.now)] {
          matches_->setMatches(then, now, loop.matches);
        };
  });
}

}  // namespace boresight::ui
