#include "ui/overlap/mask_view.h"

#include <QKeyEvent>
#include <QMouseEvent>

#include "ui/widgets/mask_painter.h"

namespace boresight::ui {
namespace {

constexpr double kCornerReachPx = 7.0;

void drawCorners(QPainter& painter, const QPolygonF& corners, MaskLook look) {
  painter.setPen(QPen(Qt::black, 1.0));
  painter.setBrush(maskColour(look));
  for (const QPointF& corner : corners)
    painter.drawRect(QRectF(corner, corner).adjusted(-3.5, -3.5, 3.5, 3.5));
}

}  // namespace

MaskView::MaskView() {
  setMouseTracking(true);
  setContentsMargins(10, 10, 10,
                     10);  // Room to click beside the picture, for a corner on its edge.
}

void MaskView::setMasks(const std::vector<Mask>& masks) {
  if (masks == masks_) return;
  drag_.reset();
  const bool as_many = masks.size() == masks_.size();
  masks_ = masks;
  select(as_many ? selected_ : std::nullopt);
}

void MaskView::setProposal(std::vector<Mask> masks) {
  proposal_ = std::move(masks);
  update();
}

void MaskView::reset() {
  draft_ = {};
  select(std::nullopt);
}

void MaskView::select(std::optional<std::size_t> mask) {
  selected_ = mask;
  update();
  Q_EMIT stateChanged();
}

void MaskView::deleteSelected() {
  if (!selected_) return;
  std::vector<Mask> masks = masks_;
  masks.erase(masks.begin() + static_cast<std::ptrdiff_t>(*selected_));
  Q_EMIT edited(masks, "Delete mask");
}

void MaskView::deleteCorner(const Handle& handle) {
  select(handle.mask);
  std::vector<Mask> masks = masks_;
  std::vector<Eigen::Vector2d>& corners = masks[handle.mask].corners;
  if (corners.size() == 3) {
    deleteSelected();
    return;
  }
  corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(handle.corner));
  Q_EMIT edited(masks, "Delete corner");
}

void MaskView::extendDraft(const QPointF& position) {
  const QPolygonF corners = maskOnScreen(*this, draft_);
  const Eigen::Vector2d corner = cornerAt(position);
  const QPointF placed = toWidget({corner.x(), corner.y()});
  if (corners.size() >= 3 && QLineF(corners.front(), placed).length() < kCornerReachPx) {
    finishDraft();
    return;
  }
  if (corners.empty() || QLineF(corners.back(), placed).length() > 3.0)
    draft_.corners.push_back(corner);
  pointer_ = position;
  select(std::nullopt);
}

void MaskView::finishDraft() {
  if (draft_.corners.size() < 3) return;
  std::vector<Mask> masks = masks_;
  masks.push_back(std::exchange(draft_, {}));
  select(std::nullopt);
  Q_EMIT edited(masks, "Draw mask");
  if (masks_ == masks) select(masks.size() - 1);
}

Eigen::Vector2d MaskView::cornerAt(const QPointF& position) const {
  const QPoint pixel = toPixel(position).toPoint();
  return {std::clamp<double>(pixel.x(), -0.5, imageSize().width() - 0.5),
          std::clamp<double>(pixel.y(), -0.5, imageSize().height() - 0.5)};
}

std::optional<MaskView::Handle> MaskView::handleAt(const QPointF& position, bool edges) const {
  const QPointF pixel = toPixel(position);
  const double reach_px = toPixel(position + QPointF(kCornerReachPx, 0.0)).x() - pixel.x();
  std::optional<Handle> found;
  for (std::size_t mask = 0; mask < masks_.size(); ++mask) {
    const std::vector<Eigen::Vector2d>& corners = masks_[mask].corners;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Mask part{{corners[i], corners[edges ? (i + 1) % corners.size() : i]}};
      // Where two masks touch, the selected one is meant.
      if (part.covers({pixel.x(), pixel.y()}, reach_px) && (!found || mask == selected_))
        found = {mask, i};
    }
  }
  return found;
}

std::optional<std::size_t> MaskView::maskAt(const QPointF& position) const {
  const QPointF pixel = toPixel(position);
  for (std::size_t mask = masks_.size(); mask-- > 0;) {
    if (masks_[mask].covers({pixel.x(), pixel.y()})) return mask;
  }
  return std::nullopt;
}

void MaskView::paintOverlay(QPainter& painter) {
  for (std::size_t i = 0; i < masks_.size(); ++i) {
    const MaskLook look = i == selected_ ? MaskLook::kSelected : MaskLook::kStored;
    const QPolygonF outline = maskOnScreen(*this, masks_[i]);
    drawMask(painter, outline, look);
    drawCorners(painter, outline, look);
  }
  for (const Mask& mask : proposal_)
    drawMask(painter, maskOnScreen(*this, mask), MaskLook::kProposed);
  if (!drawing()) return;
  const QPolygonF corners = maskOnScreen(*this, draft_);
  drawMask(painter, QPolygonF(corners) << pointer_, MaskLook::kSelected);
  drawCorners(painter, corners, MaskLook::kSelected);
}

void MaskView::mousePressEvent(QMouseEvent* event) {
  const QPointF at = event->position();
  const bool drawn = drawing() || event->modifiers().testFlag(Qt::ShiftModifier);
  const std::optional<Handle> corner = drawn ? std::nullopt : handleAt(at, false);
  if (event->button() != Qt::LeftButton) {
    if (corner && event->button() == Qt::RightButton) {
      deleteCorner(*corner);
    } else {
      ImageView::mousePressEvent(event);
    }
    return;
  }
  if (const std::optional<Handle> handle = corner ? corner : handleAt(at, true); handle && !drawn) {
    select(handle->mask);
    drag_ = Drag{*handle, at, !corner};
  } else if (const std::optional<std::size_t> mask = maskAt(at); mask && !drawn) {
    select(mask);
  } else {
    extendDraft(at);
  }
}

void MaskView::mouseMoveEvent(QMouseEvent* event) {
  pointer_ = event->position();
  if (!drag_) {
    ImageView::mouseMoveEvent(event);
    const Qt::CursorShape idle = maskAt(pointer_) ? Qt::ArrowCursor : Qt::CrossCursor;
    const Qt::CursorShape shape = handleAt(pointer_, true) ? Qt::SizeAllCursor : idle;
    setCursor(drawing() ? Qt::CrossCursor : shape);
    if (drawing()) update();
    return;
  }
  // A click that slips by a pixel must not move the corner.
  if (!drag_->moved && (pointer_ - drag_->start).manhattanLength() <= 3.0) return;
  std::vector<Eigen::Vector2d>& corners = masks_[drag_->handle.mask].corners;
  std::size_t& corner = drag_->handle.corner;
  if (!std::exchange(drag_->moved, true) && drag_->on_edge)
    corners.insert(corners.begin() + static_cast<std::ptrdiff_t>(++corner), cornerAt(pointer_));
  corners[corner] = cornerAt(pointer_);
  update();
}

void MaskView::mouseReleaseEvent(QMouseEvent* event) {
  ImageView::mouseReleaseEvent(event);
  if (const std::optional<Drag> ended = std::exchange(drag_, std::nullopt); ended && ended->moved)
    Q_EMIT edited(std::vector(masks_), ended->on_edge ? "Add corner" : "Move corner");
}

void MaskView::mouseDoubleClickEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  if (draft_.corners.size() >= 3) {
    extendDraft(event->position());
    finishDraft();
  } else if (draft_.corners.size() < 2) {
    // The first of the two clicks was not meant to begin a mask.
    draft_ = {};
    select(selected_);
    ImageView::mouseDoubleClickEvent(event);
  }
}

bool MaskView::event(QEvent* event) {
  // While a mask is drawn, undo takes back its last corner and not the window's last edit.
  if (const auto* key = dynamic_cast<QKeyEvent*>(event);
      event->type() == QEvent::ShortcutOverride && drawing() && key->matches(QKeySequence::Undo)) {
    event->accept();
    return true;
  }
  return ImageView::event(event);
}

void MaskView::keyPressEvent(QKeyEvent* event) {
  const bool erases = event->key() == Qt::Key_Delete || event->key() == Qt::Key_Backspace;
  if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) {
    finishDraft();
  } else if (event->key() == Qt::Key_Escape) {
    reset();
  } else if ((erases || event->matches(QKeySequence::Undo)) && drawing()) {
    draft_.corners.pop_back();
    select(std::nullopt);
  } else if (erases) {
    deleteSelected();
  } else {
    ImageView::keyPressEvent(event);
  }
}

}  // namespace boresight::ui
