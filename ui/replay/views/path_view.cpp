#include "ui/replay/views/path_view.h"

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
  corrected_.clear();
  pinned_.clear();
  Eigen::AlignedBox3d bounds(Vector3d::Constant(-0.3), Vector3d::Constant(0.3));
  if (analysis_) {
    for (const StampedPose& pose : analysis_->estimate)
      bounds.extend(estimate_.emplace_back(pose.world_from_body.translation));
    for (const StampedPose& pose : analysis_->output)
      output_.push_back(pose.world_from_body.translation);
    for (const NamedRun& run : pinned)
      pinned_.push_back({qt(run.name), run.colour, pathBeside(*run.analysis, *analysis_)});
    if (analysis_->loops && !analysis_->loops->loops.empty()) {
      for (const StampedPose& pose : analysis_->loops->corrected)
        bounds.extend(corrected_.emplace_back(pose.world_from_body.translation));
    }
    Pose realigned;
    if (subject_ == Subject::kCorrected && analysis_->score && analysis_->corrected_score)
      realigned = analysis_->corrected_score->estimate_from_reference *
                  analysis_->score->estimate_from_reference.inverse();
    for (const StampedPose& pose : analysis_->reference_path)
      bounds.extend(truth_.emplace_back(realigned * pose.world_from_body.translation));
  }
  setBounds(bounds);
}

void PathView::setFrame(Nanoseconds time, std::shared_ptr<const FrameReport> report) {
  if (time == time_ && report == report_) return;
  time_ = time;
  report_ = std::move(report);
  update();
}

void PathView::highlightLoop(std::optional<std::size_t> number) {
  if (std::exchange(highlighted_, number) != number) update();
}

// A loop's edge joins the two visits on the live path, so its length shows the drift.
void PathView::paintLoops(QPainter& painter, Legend& legend) const {
  if (corrected_.empty()) return;
  painter.setPen(legend.emplace_back("Corrected", QPen(theme().series(2), 1.6)).second);
  drawPolyline(painter, corrected_);
  const QPen edge_pen = legend.emplace_back("Loops", QPen(theme().series(3), 2.0)).second;
  const std::vector<Loop>& loops = analysis_->loops->loops;
  for (std::size_t i = 0; i < loops.size(); ++i) {
    const std::array ends{
        poseAt(analysis_->estimate, loops[i].then.time).value_or(Pose{}).translation,
        poseAt(analysis_->estimate, loops[i].now.time).value_or(Pose{}).translation};
    painter.setPen(edge_pen);
    painter.setBrush(Qt::NoBrush);
    drawPolyline(painter, ends);
    const double radius = i == highlighted_ ? 7.0 : 2.5;
    for (const Vector3d& end : ends) {
      if (const std::optional<QPointF> point = project(end))
        painter.drawEllipse(*point, radius, radius);
    }
  }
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
    if (subject_ == Subject::kCorrected) {
      painter.setPen(QPen(pen.color(), 0.5 * pen.widthF()));
      drawPolyline(painter, positions);
      return;
    }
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
  const bool with_output = subject_ == Subject::kLive && !output_.empty();
  if (with_output) draw_path(analysis_->output, output_, output_pen);

  if (report_ && report_->state) {
    const Pose& world_from_body = report_->state->world_from_body;
    for (const Camera& camera : playback_->rig().cameras) {
      drawCamera(painter, camera, world_from_body, 0.17 * visibleRadius(), theme().text);
    }
    drawAxes(painter, world_from_body, 0.08 * visibleRadius(), false);
  }
  landmark_pen.setStyle(Qt::DotLine);
  Legend legend{{"Estimate", estimate_pen}};
  paintLoops(painter, legend);
  if (with_output) legend.emplace_back("Output EKF", output_pen);
  legend.emplace_back("Landmarks", landmark_pen);
  if (!truth_.empty()) legend.insert(legend.begin() + 1, {analysis_->reference.title(), truth_pen});
  for (const PinnedPath& path : pinned_) {
    painter.setPen(
        legend.emplace_back("Pinned " + path.name, QPen(runColour(path.colour), 0.0)).second);
    drawPolyline(painter, path.positions);
  }
  drawLegend(painter, legend);
}

}  // namespace boresight::ui
