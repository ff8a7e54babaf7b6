#pragma once

#include <QImage>
#include <QWidget>

#include "core/report/canvas.h"

namespace boresight::ui {

/// The theme's colours.
[[nodiscard]] Inks themeInks();
[[nodiscard]] QImage toQt(const Picture& picture);

/// Shows a figure that reports draw too.
class FigureView : public QWidget {
 public:
  explicit FigureView(const QString& name);

  /// It must own what it draws.
  void setFigure(Figure figure);

  std::function<void(const Vector2d&)> clicked;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;

 private:
  Figure figure_;
};

}  // namespace boresight::ui
