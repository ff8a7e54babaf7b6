#pragma once

#include <optional>
#include <vector>

#include "core/image/mask.h"
#include "ui/widgets/image_view.h"

namespace boresight::ui {

/// One camera's picture with its masks. Clicks on free ground draw a new one. A drag moves a
/// corner, or adds one on an edge, and a right click on a corner deletes it. The other buttons pan.
class MaskView : public ImageView {
  Q_OBJECT

 public:
  MaskView();

  void setMasks(const std::vector<Mask>& masks);
  void setProposal(std::vector<Mask> masks);
  /// Forgets the selection, and any mask that is being drawn.
  void reset();

  [[nodiscard]] bool drawing() const { return !draft_.corners.empty(); }
  [[nodiscard]] bool hasSelection() const { return selected_.has_value(); }
  void deleteSelected();

 Q_SIGNALS:
  /// All of the camera's masks as they are to be. `what` names the edit.
  void edited(const std::vector<Mask>& masks, const QString& what);
  /// Emitted when the selection changes, or when drawing a mask begins or ends.
  void stateChanged();

 protected:
  void paintOverlay(QPainter& painter) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  bool event(QEvent* event) override;

 private:
  /// A corner, or the edge that follows it.
  struct Handle {
    std::size_t mask;
    std::size_t corner;
  };
  struct Drag {
    Handle handle;
    QPointF start;
    bool on_edge;  ///< The first move adds the corner that is then dragged.
    bool moved = false;
  };

  /// The pixel there, or the nearest point on the image's edge.
  [[nodiscard]] Eigen::Vector2d cornerAt(const QPointF& position) const;
  [[nodiscard]] std::optional<Handle> handleAt(const QPointF& position, bool edges) const;
  [[nodiscard]] std::optional<std::size_t> maskAt(const QPointF& position) const;
  void select(std::optional<std::size_t> mask);
  void extendDraft(const QPointF& position);
  void finishDraft();
  void deleteCorner(const Handle& handle);

  std::vector<Mask> masks_;
  std::vector<Mask> proposal_;
  Mask draft_;
  QPointF pointer_;
  std::optional<std::size_t> selected_;
  std::optional<Drag> drag_;
};

}  // namespace boresight::ui
