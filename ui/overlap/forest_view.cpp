#include "ui/overlap/forest_view.h"

#include <QMouseEvent>
#include <QPainter>

#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {

ForestView::ForestView() {
  setObjectName("forest");
  setHeaderHidden(true);
  setItemsExpandable(false);
  setIndentation(16);
  connect(this, &QTreeWidget::currentItemChanged, this, [this](const QTreeWidgetItem* item) {
    if (item != nullptr) Q_EMIT cameraSelected(item->text(0).toStdString());
  });
}

void ForestView::setForest(const Rig& rig, std::span<const Overlap> overlaps,
                           const std::string& selected) {
  const QSignalBlocker quiet(this);
  clear();
  std::vector<QTreeWidgetItem*> items;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i)
    items.emplace_back(new QTreeWidgetItem({qt(rig.cameras[i].name)}))->setIcon(0, cameraIcon(i));
  for (const Overlap& link : overlaps)
    items[rig.cameraNumber(link.parent)]->addChild(items[rig.cameraNumber(link.child)]);
  for (QTreeWidgetItem* item : items) {
    if (item->parent() == nullptr) addTopLevelItem(item);
  }
  expandAll();
  if (const std::optional<std::size_t> number = rig.findCamera(selected))
    setCurrentItem(items[*number]);
}

// Qt's own drag would move the items itself, but only the rig may say whether a link is allowed.
void ForestView::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons() != Qt::LeftButton || currentItem() == nullptr) return;
  target_ = indexAt(event->position().toPoint());
  dragging_ = target_ != currentIndex() && viewport()->rect().contains(event->position().toPoint());
  viewport()->setCursor(dragging_ ? Qt::ClosedHandCursor : Qt::ArrowCursor);
  viewport()->update();
}

void ForestView::mouseReleaseEvent(QMouseEvent* event) {
  QTreeWidget::mouseReleaseEvent(event);
  viewport()->unsetCursor();
  viewport()->update();
  if (std::exchange(dragging_, false))
    Q_EMIT parentRequested(currentItem()->text(0).toStdString(),
                           target_.data().toString().toStdString());
}

void ForestView::drawRow(QPainter* painter, const QStyleOptionViewItem& option,
                         const QModelIndex& index) const {
  QTreeWidget::drawRow(painter, option, index);
  if (!dragging_ || index != target_) return;
  painter->setPen(theme().accent);
  painter->drawRect(option.rect.adjusted(0, 0, -1, -1));
}

}  // namespace boresight::ui
