#pragma once

#include <QTreeWidget>
#include <span>

#include "core/rig/rig.h"

namespace boresight::ui {

/// The cameras, each under its parent. Dragging one onto another asks for that parent.
class ForestView : public QTreeWidget {
  Q_OBJECT

 public:
  ForestView();

  void setForest(const Rig& rig, std::span<const Overlap> overlaps, const std::string& selected);

 Q_SIGNALS:
  void cameraSelected(const std::string& name);
  /// An empty `parent` asks for none.
  void parentRequested(const std::string& child, const std::string& parent);

 protected:
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void drawRow(QPainter* painter, const QStyleOptionViewItem& option,
               const QModelIndex& index) const override;

 private:
  bool dragging_ = false;
  QPersistentModelIndex target_;
};

}  // namespace boresight::ui
