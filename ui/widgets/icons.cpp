#include "ui/widgets/icons.h"

#include <QIconEngine>
#include <QPainter>

#include "ui/widgets/theme.h"

namespace boresight::ui {
namespace {

class DrawnIconEngine final : public QIconEngine {
 public:
  explicit DrawnIconEngine(std::function<void(QPainter&)> draw) : draw_(std::move(draw)) {}

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode,
             QIcon::State /*state*/) override {
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->translate(rect.topLeft());
    painter->scale(rect.width() / 24.0, rect.height() / 24.0);
    painter->setOpacity(mode == QIcon::Disabled ? 0.35 : 1.0);
    painter->setPen(QPen(theme().text, 1.7, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    draw_(*painter);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap result(size);
    result.fill(Qt::transparent);
    QPainter painter(&result);
    paint(&painter, result.rect(), mode, state);
    return result;
  }

  [[nodiscard]] QIconEngine* clone() const override { return new DrawnIconEngine(draw_); }

 private:
  std::function<void(QPainter&)> draw_;
};

void drawGlyph(QPainter& p, Glyph glyph) {
  const auto line = [&](const QList<QPointF>& points) { p.drawPolyline(points); };
  const auto solid = [&](const QList<QPointF>& points) {
    p.setBrush(p.pen().color());
    p.drawPolygon(points);
  };
  switch (glyph) {
    case Glyph::kRig:
      p.drawRoundedRect(QRectF(2, 7, 20, 10), 2.5, 2.5);
      for (const double x : {7.5, 16.5}) p.drawEllipse(QPointF(x, 12), 2.2, 2.2);
      break;
    case Glyph::kCalibrate:
      p.drawRect(3, 3, 18, 18);
      for (int i = 0; i < 9; i += 2)
        p.fillRect(3 + i % 3 * 6, 3 + i / 3 * 6, 6, 6, p.pen().color());
      break;
    case Glyph::kOverlap:
      for (const double shift : {0.0, 6.0})
        p.drawRoundedRect(QRectF(2 + shift, 4 + shift, 14, 10), 1.5, 1.5);
      break;
    case Glyph::kReplay:
      p.drawEllipse(QPointF(12, 12), 9.5, 9.5);
      solid({{10, 8.5}, {16, 12}, {10, 15.5}});
      break;
    case Glyph::kExport:
      line({{4, 14}, {4, 20}, {20, 20}, {20, 14}});
      line({{12, 15}, {12, 4}});
      line({{8, 8}, {12, 4}, {16, 8}});
      break;
    case Glyph::kHome:
      line({{3, 12}, {12, 4}, {21, 12}});
      line({{6, 10}, {6, 20}, {18, 20}, {18, 10}});
      break;
    case Glyph::kRename:
      line({{6, 18}, {7, 14}, {15, 6}, {18, 9}, {10, 17}, {6, 18}});
      break;
    case Glyph::kPlay:
      solid({{7, 5}, {19, 12}, {7, 19}});
      break;
    case Glyph::kPause:
      for (const double x : {7.0, 14.5}) solid({{x, 5}, {x + 2.5, 5}, {x + 2.5, 19}, {x, 19}});
      break;
    case Glyph::kBack:
      line({{15, 6}, {9, 12}, {15, 18}});
      break;
    case Glyph::kForward:
      line({{9, 6}, {15, 12}, {9, 18}});
      break;
    case Glyph::kStart:
      line({{6, 6}, {6, 18}});
      solid({{18, 6}, {10, 12}, {18, 18}});
      break;
    case Glyph::kReset:
      p.drawArc(QRectF(5, 5, 14, 14), 200 * 16, 300 * 16);
      line({{5.5, 3.5}, {6, 8}, {10.5, 8}});
      break;
    case Glyph::kClose:
      line({{7, 7}, {17, 17}});
      line({{17, 7}, {7, 17}});
      break;
    case Glyph::kLogo:
      p.setPen(QPen(theme().accent, 1.5, Qt::SolidLine, Qt::RoundCap));
      p.drawEllipse(QPointF(12, 12), 8, 8);
      p.drawEllipse(QPointF(12, 12), 0.7, 0.7);
      for (const QPointF way : {QPointF(1, 0), {-1, 0}, {0, 1}, {0, -1}})
        line({QPointF(12, 12) + 5 * way, QPointF(12, 12) + 11 * way});
      break;
  }
}

}  // namespace

QIcon drawnIcon(std::function<void(QPainter&)> draw) {
  return QIcon(new DrawnIconEngine(std::move(draw)));
}

QIcon cameraIcon(std::size_t camera) {
  return drawnIcon([camera](QPainter& painter) {
    painter.setPen(QPen(theme().canvas, 2.0));
    painter.setBrush(theme().series(camera));
    painter.drawEllipse(4, 4, 16, 16);
  });
}

QIcon icon(Glyph glyph) {
  return drawnIcon([glyph](QPainter& painter) { drawGlyph(painter, glyph); });
}

}  // namespace boresight::ui
