#include "ui/replay/path_view.h"

#include <QPainter>

#include "ui/widgets/controls.h"
#include "ui/widgets/figure_view.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {

void PathView::setFlight(std::shared_ptr<const Playback> playback,
                         std::shared_ptr<const Analysis> analysis,
                         std::span<const NamedRun> pinned) {
  playback_ = std::move(playback);
  analysis_ = std::move(analysis);
  estimate_.clear();
  truth_.clear();
  output_.clear();
  pinned_.clear();
  Eigen::AlignedBox3d bounds(Vector3d::Constant(-0.3), Vector3d::Constant(0.3));
  if (analysis_) {
    for (const StampedPose& pose : analysis_->estimate)
      bounds.extend(estimate_.emplace_back(pose.world_from_body.translation));
    for (const StampedPose& pose : analysis_->output)
      output_.push_back(pose.world_from_body.translation);
    for (const NamedRun& run : pinned)
      pinned_.push_back({qt(run.name), run.colour, pathBeside(*run.analysis, *analysis_)});
    for (const StampedPose& pose : analysis_->reference_path)
      bounds.extend(truth_.emplace_back(pose.world_from_body.translation));
  }
  setBounds(bounds);
}

void PathView::setFrame(Nanoseconds time, std::shared_ptr<const FrameReport> report) {
  if (time == time_ && report == report_) return;
  time_ = time;
  report_ = std::move(report);
  update();
}

void PathView::paintScene(QPainter& painter) {
  if (!analysis_) return;
  const QPen estimate_pen(theme().accent, 2.6, Qt::SolidLine, Qt::RoundCap);
  const QPen truth_pen(theme().series(1), 4.6, Qt::SolidLine, Qt::RoundCap);
  QPen landmark_pen(theme().muted, 2.0, Qt::SolidLine, Qt::SquareCap);
  QList<QPointF> points;
  for (const Eigen::Vector3f& landmark :
       report_ ? report_->landmarks : std::vector<Eigen::Vector3f>{}) {
    if (const std::optional<QPointF> point = project(landmark.cast<double>()))
      points.append(*point);
  }
  painter.setPen(landmark_pen);
  painter.drawPoints(points);

  // The last minute flown is drawn in full, and the rest as a hairline, so that laps do not cover
  // each other.
  const auto draw_path = [&](const Trajectory& path, std::span<const Vector3d> positions,
                             const QPen& pen) {
    const auto until = [&](Nanoseconds time) {
      return static_cast<std::size_t>(std::ranges::upper_bound(path, time, {}, &StampedPose::time) -
                                      path.begin());
    };
    const std::size_t flown = until(time_);
    const std::size_t old = until(time_ - 60 * kSecond);
    painter.setPen(QPen(pen.color(), 0.0));
    painter.setOpacity(0.55);
    drawPolyline(painter, positions.first(std::min(old + 1, flown)));
    drawPolyline(painter, positions.subspan(flown - std::min<std::size_t>(flown, 1)));
    painter.setOpacity(1.0);
    painter.setPen(pen);
    drawPolyline(painter, positions.subspan(old, flown - old));
  };
  draw_path(analysis_->reference_path, truth_, truth_pen);
  draw_path(analysis_->estimate, estimate_, estimate_pen);
  const QPen output_pen(theme().text, 0.0);
  draw_path(analysis_->output, output_, output_pen);

  if (report_ && report_->state) {
    const Pose& world_from_body = report_->state->world_from_body;
    for (const Camera& camera : playback_->rig().cameras) {
      drawCamera(painter, camera, world_from_body, 0.17 * visibleRadius(), theme().text);
    }
    drawAxes(painter, world_from_body, 0.08 * visibleRadius(), false);
  }
  landmark_pen.setStyle(Qt::DotLine);
  std::vector<std::pair<QString, QPen>> legend{
      {"Estimate", estimate_pen}, {"Output EKF", output_pen}, {"Landmarks", landmark_pen}};
  if (!truth_.empty())
    legend.insert(
        legend.begin() + 1,
        {analysis_->reference.kind == ReferenceKind::kGps ? "GPS" : "Ground truth", truth_pen});
  for (const PinnedPath& path : pinned_) {
    painter.setPen(
        legend.emplace_back("Pinned " + path.name, QPen(runColour(path.colour), 0.0)).second);
    drawPolyline(painter, path.positions);
  }
  drawLegend(painter, legend);
}

}  // namespace boresight::ui
