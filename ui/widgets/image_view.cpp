#include "ui/widgets/image_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "ui/widgets/theme.h"

namespace boresight::ui {

QImage toDisplay(const Image& image) {
  const GreyRange range = greyRange(image);
  const float gain = 255.0F / (range.white - range.black);
  QImage result(image.width, image.height, QImage::Format_RGB32);
  for (int y = 0; y < image.height; ++y) {
    std::transform(
        image.row(y), image.row(y) + image.width, reinterpret_cast<QRgb*>(result.scanLine(y)),
        [&](std::uint16_t value) {
          return 0xFF000000U +
                 0x010101U * static_cast<QRgb>(std::clamp(
                                 gain * (static_cast<float>(value) - range.black), 0.0F, 255.0F));
        });
  }
  return result;
}

ImageView::ImageView() {
  setMinimumSize(60, 45);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setFocusPolicy(Qt::ClickFocus);
}

void ImageView::setImageSize(const QSize& size) {
  if (size == size_) return;
  size_ = size;
  zoom_ = 1.0;
  panBy({});
}

void ImageView::setImage(const QImage& image) {
  image_ = image;
  update();
}

void ImageView::setCaption(const QString& caption, const QColor& colour) {
  caption_ = caption;
  colour_ = colour;
  update();
}

double ImageView::scale() const {
  return zoom_ * std::min(1.0 * contentsRect().width() / size_.width(),
                          1.0 * contentsRect().height() / size_.height());
}

QPointF ImageView::toWidget(const QPointF& pixel) const {
  return QRectF(rect()).center() +
         scale() * (pixel - offset_ - 0.5 * QPointF(size_.width() - 1, size_.height() - 1));
}

QPointF ImageView::toPixel(const QPointF& position) const {
  return (position - toWidget({0, 0})) / scale();
}

void ImageView::panBy(const QPointF& shift) {
  const QSizeF room = 0.5 * (1.0 - 1.0 / zoom_) * QSizeF(size_);
  offset_ = {std::clamp(offset_.x() + shift.x(), -room.width(), room.width()),
             std::clamp(offset_.y() + shift.y(), -room.height(), room.height())};
  update();
}

void ImageView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().window);
  const QRectF area(toWidget({-0.5, -0.5}), scale() * QSizeF(size_));
  // At high zoom, smoothing is off so that single pixels show.
  painter.setRenderHint(QPainter::SmoothPixmapTransform, scale() < 3.0);
  if (image_.isNull()) {
    painter.fillRect(area, theme().canvas);
    painter.setPen(theme().muted);
    painter.drawText(rect(), Qt::AlignCenter, "No image");
  } else {
    painter.drawImage(area, image_);
  }
  painter.setRenderHint(QPainter::Antialiasing);
  painter.save();
  paintOverlay(painter);
  painter.restore();

  const QRectF visible = area.intersected(rect()).marginsRemoved(contentsMargins());
  const QString text =
      fontMetrics().elidedText(caption_, Qt::ElideRight, static_cast<int>(visible.width()) - 24);
  const QRectF tag(visible.topLeft(),
                   QSizeF(fontMetrics().horizontalAdvance(text) + 18, fontMetrics().height() + 4));
  painter.fillRect(tag, QColor(0, 0, 0, 185));
  painter.fillRect(QRectF(tag.topLeft(), QSizeF(4, tag.height())), colour_);
  painter.setPen(Qt::white);
  painter.drawText(tag.adjusted(10, 0, 0, 0), Qt::AlignVCenter | Qt::TextSingleLine, text);
}

void ImageView::wheelEvent(QWheelEvent* event) {
  const QPointF under = toPixel(event->position());
  zoom_ = std::clamp(zoom_ * std::exp(event->angleDelta().y() / 500.0), 1.0, 40.0);
  panBy(under - toPixel(event->position()));
}

void ImageView::mousePressEvent(QMouseEvent* event) { grip_ = toPixel(event->position()); }

void ImageView::mouseMoveEvent(QMouseEvent* event) {
  if (grip_) panBy(*grip_ - toPixel(event->position()));
}

void ImageView::mouseReleaseEvent(QMouseEvent* /*event*/) { grip_.reset(); }

void ImageView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  zoom_ = 1.0;
  panBy({});
}

}  // namespace boresight::ui
