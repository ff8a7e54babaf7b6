#include "ui/widgets/figure_view.h"

#include <QAction>
#include <QMessageBox>
#include <QMouseEvent>
#include <QPainter>

#include "io/diagnostics/diagnostics.h"
#include "io/report/chart.h"
#include "io/report/csv.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/save_dialog.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {
namespace {

class PainterCanvas final : public Canvas {
 public:
  explicit PainterCanvas(QWidget* widget) : painter_(widget), metrics_(widget->font()) {
    painter_.setRenderHint(QPainter::Antialiasing);
  }

  [[nodiscard]] Inks inks() const override { return themeInks(); }
  [[nodiscard]] double lineHeight() const override { return 1.1 * metrics_.height(); }
  [[nodiscard]] double textWidth(const std::string& text) const override {
    return metrics_.horizontalAdvance(qt(text));
  }
  void fill(const Area& area, Colour colour) override {
    painter_.fillRect(rectOf(area), QColor(colour));
  }
  void stroke(std::span<const Vector2d> points, Colour colour, double weight) override {
    QPolygonF line;
    for (const Vector2d& point : points) line << pointOf(point);
    painter_.setPen(QPen(QColor(colour), weight));
    painter_.drawPolyline(line);
  }
  void disc(const Vector2d& centre, double radius, Colour colour) override {
    painter_.setPen(Qt::NoPen);
    painter_.setBrush(QColor(colour));
    painter_.drawEllipse(pointOf(centre), radius, radius);
  }
  void write(const Vector2d& at, const std::string& text, Align align, Colour colour) override {
    painter_.setPen(QColor(colour));
    painter_.drawText(pointOf(at) + QPointF(-0.5 * static_cast<int>(align) * textWidth(text),
                                            0.5 * metrics_.capHeight()),
                      qt(text));
  }
  void paint(const Area& area, const Picture& picture, bool smooth) override {
    painter_.setRenderHint(QPainter::SmoothPixmapTransform, smooth);
    painter_.drawImage(rectOf(area), toQt(picture));
  }

 private:
  static QPointF pointOf(const Vector2d& point) { return {point.x(), point.y()}; }
  static QRectF rectOf(const Area& area) { return {pointOf(area.min()), pointOf(area.max())}; }

  QPainter painter_;
  QFontMetricsF metrics_;
};

}  // namespace

Inks themeInks() {
  const Theme& t = theme();
  const auto rgb = [](const QColor& colour) { return colour.rgb() & 0xFFFFFFU; };
  return {rgb(t.text),   rgb(t.muted), rgb(t.line),    rgb(t.window),
          rgb(t.accent), rgb(t.good),  rgb(t.warning), rgb(t.error)};
}

QColor runColour(std::size_t number) { return curveInk(number, themeInks()); }

QImage toQt(const Picture& picture) {
  QImage image(picture.width, picture.height, QImage::Format_RGB32);
  std::ranges::transform(picture.pixels, reinterpret_cast<QRgb*>(image.bits()),
                         [](Colour colour) { return colour | 0xFF000000U; });
  return image;
}

FigureView::FigureView(const QString& name) {
  setObjectName(name);
  setMinimumSize(80, 60);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

void FigureView::setFigure(Figure figure) {
  figure_ = std::move(figure);
  update();
}

void FigureView::setData(std::function<Table()> table) {
  if (std::exchange(table_, std::move(table))) return;
  const auto offer = [this](const char* name, const QString& text, const QString& file,
                            const std::function<std::string()>& bytes) {
    addAction(text, this, [this, file, bytes] {
      try {
        std::ignore = askAndSave(window(), "Save the chart", file, bytes());
      } catch (const std::exception& error) {
        logError(error.what());
        QMessageBox::warning(window(), "Not saved", plainTip(error.what()));
      }
    })->setObjectName(name);
  };
  offer("save_data", "Save its data as CSV…", objectName() + ".csv",
        [this] { return formatCsv(table_()); });
  offer("save_picture", "Save its picture…", objectName() + ".png",
        [this] { return pictureOf(*this); });
  setContextMenuPolicy(Qt::ActionsContextMenu);
  if (toolTip().isEmpty()) setToolTip("Right-click to save its data or its picture");
}

void FigureView::paintEvent(QPaintEvent* /*event*/) {
  PainterCanvas canvas(this);
  if (figure_) figure_(canvas, {Vector2d::Ones(), Vector2d(width() - 1, height() - 1)});
}

void FigureView::mousePressEvent(QMouseEvent* event) {
  if (clicked && event->button() == Qt::LeftButton)
    clicked({event->position().x(), event->position().y()});
}

}  // namespace boresight::ui
