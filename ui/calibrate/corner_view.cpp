#include "ui/calibrate/corner_view.h"

#include <QPainter>

namespace boresight::ui {

void CornerView::setCorners(std::vector<CornerResult> corners, std::vector<Vector2d> earlier) {
  corners_ = std::move(corners);
  earlier_ = std::move(earlier);
  update();
}

// The colours are drawn over the picture, so they do not follow the theme.
void CornerView::paintOverlay(QPainter& painter) {
  const auto place = [this](const Vector2d& pixel) { return toWidget({pixel.x(), pixel.y()}); };
  for (const Vector2d& pixel : earlier_)
    painter.fillRect(QRectF(place(pixel), QSizeF(1.5, 1.5)), QColor(86, 180, 233, 150));
  for (const auto& [pixel, error, kept] : corners_) {
    painter.setPen(QPen(QColor(kept ? 0x1fe0a8 : 0xff7030), 1.5));
    painter.drawEllipse(place(pixel), 3.0, 3.0);
    if (!kept || error.isZero()) continue;
    painter.setPen(QPen(QColor(0xf0e442), 1.2));
    painter.drawLine(place(pixel), place(pixel + kErrorGain * error));
  }
}

std::vector<CornerResult> cornersOf(const Detection& detection) {
  std::vector<CornerResult> corners;
  corners.reserve(detection.corners.size());
  for (const Corner& corner : detection.corners)
    corners.push_back({corner.pixel, Vector2d::Zero()});
  return corners;
}

}  // namespace boresight::ui
