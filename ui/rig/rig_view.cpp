#include "ui/rig/rig_view.h"

#include <QPainter>

#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {

void RigView::setRig(const Rig& rig, std::optional<std::size_t> selected) {
  rig_ = rig;
  selected_ = selected;
  Eigen::AlignedBox3d bounds(Vector3d::Zero());
  for (const Camera& camera : rig.cameras) bounds.extend(camera.body_from_camera.translation);
  size_m_ = std::max(0.03, 0.25 * bounds.diagonal().norm());
  setBounds({bounds.min().array() - 0.8 * size_m_, bounds.max().array() + 0.8 * size_m_});
}

void RigView::paintScene(QPainter& painter) {
  // Cameras that are not placed yet lie on one spot, so a name moves up until it is free.
  std::vector<QRectF> taken;
  const auto name = [&](const Vector3d& point, const QString& text, const QColor& colour) {
    const std::optional<QPointF> at = project(point);
    if (!at) return;
    QRectF box(QPointF(), painter.fontMetrics().size(Qt::TextSingleLine, text));
    box.moveCenter(*at - QPointF(0, 14));
    while (std::ranges::any_of(taken, [&](const QRectF& other) { return other.intersects(box); }))
      box.translate(0, -2);
    taken.push_back(box);
    painter.setPen(colour);
    painter.drawText(box, Qt::AlignCenter | Qt::TextSingleLine | Qt::TextDontClip, text);
  };
  drawAxes(painter, {}, 0.8 * size_m_, true);
  name(-0.5 * size_m_ * Vector3d::UnitZ(), rig_.body == BodyFrame::kImu ? "IMU" : "Body",
       theme().text);
  for (std::size_t i = 0; i < rig_.cameras.size(); ++i) {
    const Camera& camera = rig_.cameras[i];
    painter.setOpacity(selected_.value_or(i) == i ? 1.0 : 0.6);
    painter.setPen(QPen(theme().muted, 1.0, Qt::DotLine));
    drawPolyline(painter,
                 std::array{Vector3d(Vector3d::Zero()), camera.body_from_camera.translation});
    drawCamera(painter, camera, {}, size_m_, theme().series(i));
    drawAxes(painter, camera.body_from_camera, 0.45 * size_m_, selected_ == i);
    // The name sits on the top edge of the image, which shows a camera that is upside down.
    const std::vector<Vector3d> outline = camera.viewOutline();
    name(camera.body_from_camera * (size_m_ * outline[outline.size() / 8]), qt(camera.name),
         theme().series(i));
  }
  painter.setOpacity(1.0);
  painter.setPen(theme().muted);
  painter.drawText(rect().adjusted(10, 8, -10, 0), Qt::TextWordWrap,
                   "A camera looks along its z. Its name marks the top of its image.");
}

}  // namespace boresight::ui
