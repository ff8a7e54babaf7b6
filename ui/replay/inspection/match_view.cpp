#include "ui/replay/inspection/match_view.h"

#include <QPainter>

#include "ui/widgets/theme.h"

namespace boresight::ui {

void MatchView::setMatches(const Picture& then, const Picture& now,
                           std::vector<Loop::Match> matches) {
  pictures_ = {then, now};
  matches_ = std::move(matches);
  update();
}

void MatchView::paintEvent(QPaintEvent* /*event*/) {
  constexpr double kGapPx = 8.0;
  QPainter painter(this);
  painter.fillRect(rect(), theme().canvas);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  if (pictures_[0].image.isNull() || pictures_[1].image.isNull()) {
    painter.setPen(theme().muted);
    painter.drawText(rect(), Qt::AlignCenter, "The matches behind a loop are shown here.");
    return;
  }
  const double line = fontMetrics().height() + 4.0;
  const QSizeF room(0.5 * (width() - kGapPx), height() - line);
  std::array<QTransform, 2> placings;
  for (std::size_t side = 0; side < 2; ++side) {
    const QImage& image = pictures_[side].image;
    const QSizeF size = QSizeF(image.size()).scaled(room, Qt::KeepAspectRatio);
    const QRectF area({side == 0 ? room.width() - size.width() : room.width() + kGapPx, line},
                      size);
    painter.drawImage(area, image);
    painter.setPen(theme().text);
    painter.drawText(QRectF(area.left(), 0.0, area.width(), line), Qt::AlignCenter,
                     pictures_[side].caption);
    const double scale = size.width() / image.width();
    placings[side].translate(area.left(), area.top()).scale(scale, scale).translate(0.5, 0.5);
  }
  // Colours in turn, so that the eye can follow one line among the many.
  for (std::size_t i = 0; i < matches_.size(); ++i) {
    const QLineF link(placings[0].map(QPointF(matches_[i].then.x(), matches_[i].then.y())),
                      placings[1].map(QPointF(matches_[i].now.x(), matches_[i].now.y())));
    painter.setPen(QPen(theme().series(i % 4), 1.0));
    painter.setOpacity(0.45);
    painter.drawLine(link);
    painter.setOpacity(1.0);
    for (const QPointF& end : {link.p1(), link.p2()}) painter.drawEllipse(end, 2.2, 2.2);
  }
}

}  // namespace boresight::ui
