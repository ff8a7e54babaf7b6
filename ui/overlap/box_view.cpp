#include "ui/overlap/box_view.h"

#include <QMouseEvent>
#include <QPainter>

#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

constexpr double kHandlePx = 4.0;
constexpr double kReachPx = 7.0;

Qt::CursorShape cursorFor(const std::optional<QPoint>& handle) {
  if (!handle) return Qt::CrossCursor;
  if (handle->isNull()) return Qt::SizeAllCursor;
  if (handle->x() == 0 || handle->y() == 0)
    return handle->x() == 0 ? Qt::SizeVerCursor : Qt::SizeHorCursor;
  return handle->x() == handle->y() ? Qt::SizeFDiagCursor : Qt::SizeBDiagCursor;
}

/// A line with a dark rim, to be seen on any picture.
void drawRimmed(QPainter& painter, const QPolygonF& line, const QColor& colour) {
  for (const QPen& pen : {QPen(QColor(0, 0, 0, 170), 4.0), QPen(colour, 2.0)}) {
    painter.setPen(pen);
    painter.drawPolyline(line);
  }
}

}  // namespace

BoxView::BoxView() {
  setMouseTracking(true);
  setContentsMargins(6, 6, 6, 6);  // Room for the handles of a box that fills the picture.
}

QColor BoxView::colourOf(Mark mark) {
  constexpr std::array<QRgb, 4> kColours{0xf5b000, 0x3aa0ff, 0x19d9a5, 0xff7ad0};
  return kColours.at(static_cast<std::size_t>(mark));
}

void BoxView::setBox(const Box& box, bool faulty) {
  box_ = box;
  faulty_ = faulty;
  update();
}

void BoxView::setSharedView(std::optional<SharedView> view) {
  shared_ = std::move(view);
  update();
}

void BoxView::setMatches(QList<QPointF> pixels) {
  matches_ = std::move(pixels);
  update();
}

void BoxView::setCurve(std::vector<EpipolarPoint> curve) {
  curve_ = std::move(curve);
  update();
}

QRectF BoxView::onScreen(const Box& box) const {
  return {toWidget({box.x - 0.5, box.y - 0.5}), toWidget({box.right() - 0.5, box.bottom() - 0.5})};
}

void BoxView::paintSharedView(QPainter& painter, const SharedView& view) const {
  QImage cells(SharedView::kCells, SharedView::kCells, QImage::Format_ARGB32);
  QColor tint = colourOf(Mark::kShared);
  tint.setAlpha(55);
  for (int row = 0; row < cells.height(); ++row) {
    for (int column = 0; column < cells.width(); ++column)
      cells.setPixelColor(column, row, view.covers(column, row) ? tint : Qt::transparent);
  }
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.drawImage(onScreen({0, 0, imageSize().width(), imageSize().height()}), cells);
}

void BoxView::paintCurve(QPainter& painter) const {
  QPolygonF line;
  for (const EpipolarPoint& point : curve_) line << toWidget({point.pixel.x(), point.pixel.y()});
  drawRimmed(painter, line, colourOf(Mark::kCurve));
  for (const bool near : {true, false}) {
    const QPointF end = near ? line.front() : line.back();
    const QString text =
        QString("%1 m").arg((near ? curve_.front() : curve_.back()).depth_m, 0, 'g', 4);
    QRectF tag = QRectF(fontMetrics().boundingRect(text)).adjusted(-3, 0, 3, 0);
    tag.moveCenter(end + QPointF(0, near ? 16 : -16));
    painter.setBrush(colourOf(Mark::kCurve));
    painter.fillRect(tag, QColor(0, 0, 0, 170));
    painter.drawText(tag, Qt::AlignCenter, text);
    painter.drawEllipse(end, 2.5, 2.5);
  }
}

void BoxView::paintOverlay(QPainter& painter) {
  if (shared_) paintSharedView(painter, *shared_);
  painter.setPen(QPen(QColor(0, 0, 0, 170), 1.0));
  painter.setBrush(colourOf(Mark::kMatch));
  for (const QPointF& pixel : matches_) painter.drawEllipse(toWidget(pixel), 3.0, 3.0);

  const QRectF area = onScreen(box_);
  const QColor colour = faulty_ ? QColor(0xff5a36) : colourOf(Mark::kBox);
  drawRimmed(painter, QPolygonF(area), colour);
  painter.setPen(QPen(Qt::black, 1.0));
  painter.setBrush(colour);
  for (int i = 0; i < 9; ++i) {
    const int row = i / 3;
    const QPointF handle =
        area.topLeft() + 0.5 * QPointF(i % 3 * area.width(), row * area.height());
    if (i != 4)
      painter.drawRect(
          QRectF(handle, handle).adjusted(-kHandlePx, -kHandlePx, kHandlePx, kHandlePx));
  }
  if (!curve_.empty()) paintCurve(painter);
}

std::optional<QPoint> BoxView::handleAt(const QPointF& position) const {
  const QRectF area = onScreen(box_);
  if (!area.adjusted(-kReachPx, -kReachPx, kReachPx, kReachPx).contains(position))
    return std::nullopt;
  const auto side = [](double at, double low, double high) {
    if (std::min(at - low, high - at) > kReachPx) return 0;
    return at - low < high - at ? -1 : 1;
  };
  return QPoint(side(position.x(), area.left(), area.right()),
                side(position.y(), area.top(), area.bottom()));
}

Box BoxView::draggedTo(const Drag& drag, const QPointF& position) const {
  const Box& was = drag.box;
  const QPoint shift = (toPixel(position) - toPixel(drag.start)).toPoint();
  const auto [width, height] = std::pair(imageSize().width(), imageSize().height());
  if (drag.handle && drag.handle->isNull()) {
    return {std::max(0, std::min(was.x + shift.x(), width - was.width)),
            std::max(0, std::min(was.y + shift.y(), height - was.height)), was.width, was.height};
  }
  // A box's edges lie between pixels.
  QPoint first = (toPixel(drag.start) + QPointF(0.5, 0.5)).toPoint();
  QPoint last = (toPixel(position) + QPointF(0.5, 0.5)).toPoint();
  if (const std::optional<QPoint>& handle = drag.handle) {
    first = {was.x + (handle->x() < 0 ? shift.x() : 0), was.y + (handle->y() < 0 ? shift.y() : 0)};
    last = {was.right() + (handle->x() > 0 ? shift.x() : 0),
            was.bottom() + (handle->y() > 0 ? shift.y() : 0)};
  }
  const auto [left, right] =
      std::minmax({std::clamp(first.x(), 0, width), std::clamp(last.x(), 0, width)});
  const auto [top, bottom] =
      std::minmax({std::clamp(first.y(), 0, height), std::clamp(last.y(), 0, height)});
  return Box::between(left, top, right, bottom);
}

void BoxView::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) {
    ImageView::mousePressEvent(event);
    return;
  }
  drag_ = {
      event->position(), box_,
      event->modifiers().testFlag(Qt::ShiftModifier) ? std::nullopt : handleAt(event->position())};
}

void BoxView::mouseMoveEvent(QMouseEvent* event) {
  if (!drag_) {
    ImageView::mouseMoveEvent(event);
    setCursor(cursorFor(handleAt(event->position())));
    const bool inside =
        onScreen({0, 0, imageSize().width(), imageSize().height()}).contains(event->position());
    Q_EMIT hovered(inside ? std::optional(toPixel(event->position())) : std::nullopt);
    return;
  }
  // A click that slips by a pixel must not replace the box.
  drag_->moved = drag_->moved || (event->position() - drag_->start).manhattanLength() > 3.0;
  if (!drag_->moved) return;
  setBox(draggedTo(*drag_, event->position()), faulty_);
  Q_EMIT hovered(std::nullopt);
  Q_EMIT boxDragged();
}

void BoxView::mouseReleaseEvent(QMouseEvent* event) {
  ImageView::mouseReleaseEvent(event);
  if (const std::optional<Drag> ended = std::exchange(drag_, std::nullopt); ended && ended->moved)
    Q_EMIT boxDropped();
}

void BoxView::leaveEvent(QEvent* /*event*/) { Q_EMIT hovered(std::nullopt); }

}  // namespace boresight::ui
