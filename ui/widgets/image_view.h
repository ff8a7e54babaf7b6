#pragma once

#include <QImage>
#include <QWidget>
#include <optional>

#include "core/image/image.h"

namespace boresight::ui {

/// Converts an image for display. A 16-bit image is contrast-stretched to 8 bits.
[[nodiscard]] QImage toDisplay(const Image& image);

/// A camera's picture. The wheel zooms, a drag pans, and a double click fits it again.
class ImageView : public QWidget {
 public:
  ImageView();

  /// The size in pixels; it stands also while there is no picture.
  void setImageSize(const QSize& size);
  void setImage(const QImage& image);
  void setCaption(const QString& caption, const QColor& colour);

  /// (0, 0) is the centre of the top-left pixel.
  [[nodiscard]] QPointF toWidget(const QPointF& pixel) const;
  [[nodiscard]] QPointF toPixel(const QPointF& position) const;

 protected:
  /// In the widget's coordinates, above the picture.
  virtual void paintOverlay(QPainter& painter) = 0;
  [[nodiscard]] QSize imageSize() const { return size_; }

  void paintEvent(QPaintEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] double scale() const;
  void panBy(const QPointF& shift);

  QSize size_{640, 480};
  QImage image_;
  QString caption_;
  QColor colour_;
  double zoom_ = 1.0;
  QPointF offset_;  ///< From the picture's centre to the view's, in image pixels.
  std::optional<QPointF> grip_;
};

}  // namespace boresight::ui
