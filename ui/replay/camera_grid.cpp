#include "ui/replay/camera_grid.h"

#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {
namespace {

constexpr double kTrailS = 0.25;
constexpr int kGapPx = 4;

}  // namespace
std::vector<std::shared_ptr<const FrameReport>> recentReports(const LiveReplay& replay,
                                                              std::size_t camera,
                                                              std::size_t frame) {
  std::vector<std::shared_ptr<const FrameReport>> reports;
  for (std::size_t i = frame + 1; i-- > 0;) {
    std::shared_ptr<const FrameReport> report = replay.frame(i).report;
    if (!report || (!reports.empty() && toSeconds(reports.front()->time - report->time) > kTrailS))
      break;
    if (i == frame || report->cameras[camera].has_image) reports.push_back(std::move(report));
  }
  return reports;
}

CameraGrid::CameraGrid(Session& session, Player& player, Inspector& inspector)
    : session_(&session), player_(&player), inspector_(&inspector) {
  setMinimumSize(240, 160);
  connect(session_, &Session::replayChanged, this, &CameraGrid::rebuild);
}

void CameraGrid::rebuild() {
  const std::size_t count = session_->playback() ? session_->playback()->rig().cameras.size() : 0;
  for (; views_.size() > count; views_.pop_back()) delete views_.back();
  for (std::size_t i = 0; i < count; ++i) {
    if (i == views_.size()) {
      views_.push_back(new CameraView(i));
      views_[i]->setParent(this);
      views_[i]->setObjectName(QString("camera_view_%1").arg(i));
      views_[i]->show();
    }
    const Camera& camera = session_->playback()->rig().cameras[i];
    views_[i]->setImageSize({camera.width, camera.height});
    views_[i]->setReports({});
  }
  setOverlays(overlays_);
  arrange();
}

void CameraGrid::setOverlays(Overlays overlays) {
  overlays_ = overlays;
  for (CameraView* view : views_) view->setOverlays(overlays);
}

void CameraGrid::refresh() {
  const std::vector<FramePicture>& pictures = player_->pictures();
  for (std::size_t i = 0; i < std::min(pictures.size(), views_.size()); ++i) {
    const auto reports = recentReports(*session_->replay(), i, pictures[i].frame);
    QString caption = qt(session_->playback()->rig().cameras[i].name);
    if (!reports.empty() && pictures[i].image)
      caption += QString("   %1 features").arg(reports.front()->cameras[i].aliveCount());
    views_[i]->setImage(pictures[i].display);
    views_[i]->setCaption(caption, theme().series(i));
    inspector_->present(*views_[i], i, pictures[i].frame, reports);
  }
}

void CameraGrid::resizeEvent(QResizeEvent* /*event*/) { arrange(); }

void CameraGrid::arrange() {
  if (views_.empty()) return;
  const Camera& first = session_->playback()->rig().cameras.front();
  const int count = static_cast<int>(views_.size());
  const auto rows = [&](int columns) { return (count + columns - 1) / columns; };
  const auto cell = [&](int columns) {
    return QSize((width() + kGapPx) / columns, (height() + kGapPx) / rows(columns));
  };
  const auto shown = [&](int columns) {
    return QSize(first.width, first.height).scaled(cell(columns), Qt::KeepAspectRatio).width();
  };
  int best = 1;
  for (int columns = 2; columns <= count; ++columns) {
    if (shown(columns) > shown(best)) best = columns;
  }
  const QSize size = cell(best);
  for (int i = 0; i < count; ++i)
    views_[i]->setGeometry(i % best * size.width(), i / best * size.height(), size.width() - kGapPx,
                           size.height() - kGapPx);
}

}  // namespace boresight::ui
