#pragma once

#include <QImage>
#include <QWidget>

#include "io/report/canvas.h"

namespace boresight::ui {

/// The theme's colours.
[[nodiscard]] Inks themeInks();
/// The colour of a chart's curve with that number. A pinned run has this colour in every view.
[[nodiscard]] QColor runColour(std::size_t number);

[[nodiscard]] QImage toQt(const Picture& picture);

/// Shows a figure that reports draw too.
class FigureView : public QWidget {
 public:
  explicit FigureView(const QString& name);

  /// The figure must own the data that it draws, since it is called at every repaint.
  void setFigure(Figure figure);

  /// Offers that table, and the picture, to be saved from its context menu.
  void setData(std::function<Table()> table);

  std::function<void(const Vector2d&)> clicked;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;

 private:
  Figure figure_;
  std::function<Table()> table_;
};

}  // namespace boresight::ui
