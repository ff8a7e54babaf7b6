#include "ui/widgets/mask_painter.h"

#include <array>

namespace boresight::ui {

QColor maskColour(MaskLook look) {
  constexpr std::array<QRgb, 3> kColours{0xb48cff, 0xffffff, 0xf5b000};
  return kColours.at(static_cast<std::size_t>(look));
}

QPolygonF maskOnScreen(const ImageView& view, const Mask& mask) {
  QPolygonF outline;
  for (const Eigen::Vector2d& corner : mask.corners)
    outline << view.toWidget({corner.x(), corner.y()});
  return outline;
}

void drawMask(QPainter& painter, const QPolygonF& outline, MaskLook look) {
  const bool proposed = look == MaskLook::kProposed;
  painter.save();
  painter.setPen(QPen(QColor(0, 0, 0, 170), 3.0));
  painter.setBrush(QColor(0, 0, 0, 80));
  painter.drawPolygon(outline);
  painter.setPen(QPen(maskColour(look), 1.5, proposed ? Qt::DashLine : Qt::SolidLine));
  painter.setBrush(QBrush(maskColour(look), proposed ? Qt::FDiagPattern : Qt::BDiagPattern));
  painter.drawPolygon(outline);
  painter.restore();
}

}  // namespace boresight::ui
