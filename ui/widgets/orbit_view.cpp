#include "ui/widgets/orbit_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>

#include "ui/widgets/theme.h"

namespace boresight::ui {
namespace {

/// The eye's distance from the view's centre, in units of `visibleRadius`.
constexpr double kEyeDistance = 3.5;

}  // namespace

OrbitView::OrbitView() {
  setMinimumSize(180, 120);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setFocusPolicy(Qt::ClickFocus);
  setToolTip("Drag to orbit, right-drag to pan, scroll to zoom, double-click to fit");
  aim();
}

double OrbitView::radius() const { return 0.5 * bounds_.diagonal().norm(); }

void OrbitView::setBounds(const Eigen::AlignedBox3d& bounds) {
  bounds_ = bounds;
  aim();
}

void OrbitView::aim() {
  const Vector3d back(std::cos(elevation_) * std::cos(azimuth_),
                      std::cos(elevation_) * std::sin(azimuth_), std::sin(elevation_));
  const Vector3d right(-std::sin(azimuth_), std::cos(azimuth_), 0.0);
  view_from_world_ << right.transpose(), right.cross(back).transpose(), -back.transpose();
  eye_ = bounds_.center() + pan_ + kEyeDistance * visibleRadius() * back;
  nearest_ = 0.1 * visibleRadius();
  update();
}

std::optional<QPointF> OrbitView::project(const Vector3d& point) const {
  const Vector3d seen = view_from_world_ * (point - eye_);
  if (!(seen.z() > nearest_)) return std::nullopt;
  const double focal_px = 0.5 * kEyeDistance * std::min(width(), height());
  return QRectF(rect()).center() + focal_px / seen.z() * QPointF(seen.x(), seen.y());
}

void OrbitView::drawPolyline(QPainter& painter, std::span<const Vector3d> points) const {
  // Separate lines draw far faster than one long stroked path. Each goes on for as long as the
  // points follow the direction in which it set out.
  constexpr double kShortestPx = 2.0;
  constexpr double kMostAsidePx = 0.5;
  QList<QLineF> lines;
  std::optional<QPointF> last;
  QPointF direction;  // Zero where there is no line to go on with.
  for (const Vector3d& point : points) {
    const std::optional<QPointF> next = project(point);
    if (!last || !next) {
      last = next;
      direction = {};
      continue;
    }
    const QPointF step = *next - *last;
    if (step.manhattanLength() < kShortestPx && &point != &points.back()) continue;
    if (QPointF::dotProduct(step, direction) > 0.0 &&
        std::abs(QPointF::dotProduct(*next - lines.back().p1(), {-direction.y(), direction.x()})) <
            kMostAsidePx) {
      lines.back().setP2(*next);
    } else {
      lines.append({*last, *next});
      direction = step / std::max(lines.back().length(), 1e-9);
    }
    last = next;
  }
  painter.drawLines(lines);
}

void OrbitView::drawAxes(QPainter& painter, const Pose& world_from_frame, double length,
                         bool labelled) const {
  const std::array colours{theme().error, theme().good, theme().accent};
  for (int axis = 0; axis < 3; ++axis) {
    painter.setPen(QPen(colours.at(axis), 2.0, Qt::SolidLine, Qt::RoundCap));
    drawPolyline(painter, std::array{world_from_frame.translation,
                                     world_from_frame * (length * Vector3d::Unit(axis))});
    if (const auto tip = project(world_from_frame * (1.2 * length * Vector3d::Unit(axis)));
        tip && labelled) {
      painter.drawText(QRectF(*tip - QPointF(10, 10), QSizeF(20, 20)), Qt::AlignCenter,
                       QChar("xyz"[axis]));
    }
  }
}

void OrbitView::drawCamera(QPainter& painter, const Camera& camera, const Pose& world_from_body,
                           double length, const QColor& colour) const {
  const Pose world_from_camera = world_from_body * camera.body_from_camera;
  std::vector<Vector3d> outline = camera.viewOutline();
  painter.setPen(QPen(colour, 1.2));
  for (std::size_t i = 0; i < outline.size(); ++i) {
    outline[i] = world_from_camera * (length * outline[i]);
    if (i % (outline.size() / 4) == 0)
      drawPolyline(painter, std::array{world_from_camera.translation, outline[i]});
  }
  outline.push_back(outline.front());
  drawPolyline(painter, outline);
}

void OrbitView::drawLegend(QPainter& painter,
                           const std::vector<std::pair<QString, QPen>>& entries) const {
  double y = 14.0;
  for (const auto& [name, pen] : entries) {
    painter.setPen(pen);
    painter.drawLine(QLineF(10, y, 26, y));
    painter.setPen(theme().text);
    painter.drawText(QRectF(33, y - 10, width() - 33, 20), Qt::AlignVCenter | Qt::TextSingleLine,
                     name);
    y += fontMetrics().height() + 1;
  }
}

void OrbitView::drawGrid(QPainter& painter) const {
  const double decade = std::pow(10.0, std::floor(std::log10(radius() / 2.0)));
  const double leading = radius() / 2.0 / decade;
  double step = decade * (leading < 2.0 ? 1.0 : 2.0);
  if (leading >= 5.0) step = 5.0 * decade;
  const Eigen::Array2i low = (bounds_.min().head<2>().array() / step).floor().cast<int>() - 1;
  const Eigen::Array2i high = (bounds_.max().head<2>().array() / step).ceil().cast<int>() + 1;
  painter.setPen(QPen(theme().line, 1.0));
  for (int axis = 0; axis < 2; ++axis) {
    for (int line = low[axis]; line <= high[axis]; ++line) {
      std::vector<Vector3d> points;
      for (int along = low[1 - axis]; along <= high[1 - axis]; ++along) {
        points.emplace_back(step * (axis == 0 ? line : along), step * (axis == 0 ? along : line),
                            bounds_.min().z());
      }
      drawPolyline(painter, points);
    }
  }
  painter.setPen(theme().muted);
  painter.drawText(rect().adjusted(10, 0, -10, -6), Qt::AlignBottom | Qt::AlignRight,
                   QString("grid %1 m").arg(step));
}

void OrbitView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().canvas);
  painter.setRenderHint(QPainter::Antialiasing);
  drawGrid(painter);
  paintScene(painter);
}

void OrbitView::wheelEvent(QWheelEvent* event) {
  zoom_ = std::clamp(zoom_ * std::exp(event->angleDelta().y() / 600.0), 0.1, 500.0);
  aim();
}

void OrbitView::mousePressEvent(QMouseEvent* event) { grip_ = event->position(); }

void OrbitView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF moved = event->position() - std::exchange(grip_, event->position());
  if (event->buttons() == Qt::LeftButton && !event->modifiers().testFlag(Qt::ShiftModifier)) {
    azimuth_ -= 0.008 * moved.x();
    elevation_ = std::clamp(elevation_ + 0.008 * moved.y(), -0.5 * kPi, 0.5 * kPi);
  } else if (event->buttons() != Qt::NoButton) {
    pan_ -= view_from_world_.transpose() * Vector3d(moved.x(), moved.y(), 0.0) * 2.0 *
            visibleRadius() / std::min(width(), height());
  }
  aim();
}

void OrbitView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  azimuth_ = kFirstAzimuth;
  elevation_ = kFirstElevation;
  zoom_ = 1.0;
  pan_.setZero();
  aim();
}

}  // namespace boresight::ui
