#pragma once

#include <optional>
#include <vector>

#include "core/rig/shared_view.h"
#include "ui/widgets/image_view.h"

namespace boresight::ui {

/// One camera's picture with its overlap box. A drag on a handle resizes the box, inside moves it,
/// and outside (or with Shift) draws a new one. The other buttons pan.
class BoxView : public ImageView {
  Q_OBJECT

 public:
  BoxView();

  [[nodiscard]] const Box& box() const { return box_; }
  void setBox(const Box& box, bool faulty);
  /// The region that the other camera also sees; empty without a calibration.
  void setSharedView(std::optional<SharedView> view);
  void setMatches(QList<QPointF> pixels);
  void setCurve(std::vector<EpipolarPoint> curve);

  /// What the legend draws.
  enum class Mark : std::uint8_t { kBox, kShared, kMatch, kCurve };
  [[nodiscard]] static QColor colourOf(Mark mark);

 Q_SIGNALS:
  void boxDragged();
  void boxDropped();
  /// Empty when the pointer has left the picture.
  void hovered(const std::optional<QPointF>& pixel);

 protected:
  void paintOverlay(QPainter& painter) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  struct Drag {
    QPointF start;
    Box box;
    /// The handle: -1, 0 or 1 along each axis. Both zero move the box; empty draws a new one.
    std::optional<QPoint> handle;
    bool moved = false;
  };

  [[nodiscard]] QRectF onScreen(const Box& box) const;
  [[nodiscard]] std::optional<QPoint> handleAt(const QPointF& position) const;
  [[nodiscard]] Box draggedTo(const Drag& drag, const QPointF& position) const;
  void paintSharedView(QPainter& painter, const SharedView& view) const;
  void paintCurve(QPainter& painter) const;

  Box box_;
  bool faulty_ = false;
  std::optional<SharedView> shared_;
  QList<QPointF> matches_;
  std::vector<EpipolarPoint> curve_;
  std::optional<Drag> drag_;
};

}  // namespace boresight::ui
