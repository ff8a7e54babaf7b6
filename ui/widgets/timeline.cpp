#include "ui/widgets/timeline.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>

#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {
namespace {

QColor eventColour(EventKind kind) {
  if (kind == EventKind::kFlatField) return theme().accent;
  if (kind == EventKind::kAtRest) return theme().good;
  return std::array{theme().muted, theme().warning, theme().error}.at(
      static_cast<std::size_t>(adviceFor(kind).severity));
}

/// The scheduler's decisions and the aiding sensors' faults last long, and so get a lane of their
/// own, above the events of the cameras and the estimator.
bool inUpperLane(const Event& event) { return event.kind >= EventKind::kNoRange; }

}  // namespace

Timeline::Timeline(Session& session, Player& player) : session_(&session), player_(&player) {
  setObjectName("timeline");
  setFixedHeight(28);
  setContentsMargins(8, 0, 8, 0);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  setCursor(Qt::PointingHandCursor);
  setFocusPolicy(Qt::ClickFocus);
  connect(session_, &Session::analysisChanged, this, [this] {
    const Analysis* analysis = session_->analysis().get();
    setFixedHeight(analysis != nullptr && std::ranges::any_of(analysis->events, inUpperLane) ? 44
                                                                                             : 28);
    update();
  });
  connect(player_, &Player::changed, this, qOverload<>(&QWidget::update));
}

double Timeline::xAt(double seconds) const {
  const std::vector<double>& times = session_->analysis()->seconds;
  return contentsRect().left() + contentsRect().width() * (seconds - times.front()) /
                                     std::max(times.back() - times.front(), 1e-9);
}

QRectF Timeline::markOf(const Event& event) const {
  return {xAt(event.start_s), inUpperLane(event) ? 1.0 : height() - 27.0,
          std::max(3.0, xAt(event.end_s) - xAt(event.start_s)), 14};
}

void Timeline::paintEvent(QPaintEvent* /*event*/) {
  const Analysis* analysis = session_->analysis().get();
  if (analysis == nullptr) return;
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  QFont small = font();
  small.setPointSizeF(0.8 * small.pointSizeF());
  painter.setFont(small);
  QRectF bar(contentsRect().left(), height() - 10, contentsRect().width(), 5);
  painter.fillRect(bar, theme().line);
  bar.setRight(xAt(analysis->seconds[std::max<std::size_t>(analysis->final_frames, 1) - 1]));
  painter.fillRect(bar, theme().accent);
  // Short events lie on top of long ones, and a name is written only where none of them covers it.
  std::vector<std::pair<QRectF, EventKind>> marks;
  marks.reserve(analysis->events.size());
  for (const Event& event : analysis->events) marks.emplace_back(markOf(event), event.kind);
  std::ranges::stable_sort(marks, std::greater(),
                           [](const auto& mark) { return mark.first.width(); });
  for (auto entry = marks.begin(); entry != marks.end(); ++entry) {
    const auto& [mark, kind] = *entry;
    painter.fillRect(mark, eventColour(kind));
    const QString name = qt(eventTitle(kind));
    const double width = painter.fontMetrics().horizontalAdvance(name) + 4;
    painter.setPen(theme().canvas);
    for (int indent = 0; indent + width <= mark.width(); indent += 6) {
      const QRectF place(mark.left() + indent, mark.top(), width, mark.height());
      if (std::any_of(entry + 1, marks.end(),
                      [&](const auto& other) { return other.first.intersects(place); }))
        continue;
      painter.drawText(place, Qt::AlignCenter, name);
      break;
    }
  }
  const double x = xAt(analysis->seconds[player_->frame()]);
  painter.setPen(QPen(theme().text, 1.5));
  painter.drawLine(QLineF(x, 0, x, height() - 8));
  painter.setBrush(theme().text);
  painter.drawEllipse(QPointF(x, height() - 7.5), 5, 5);
}

void Timeline::mousePressEvent(QMouseEvent* event) { mouseMoveEvent(event); }

void Timeline::mouseMoveEvent(QMouseEvent* event) {
  if (!session_->analysis()) return;
  const std::vector<double>& times = session_->analysis()->seconds;
  player_->seek(
      std::lerp(times.front(), times.back(),
                (event->position().x() - contentsRect().left()) / contentsRect().width()));
}

bool Timeline::event(QEvent* event) {
  auto* help = dynamic_cast<QHelpEvent*>(event);
  if (help == nullptr || !session_->analysis()) return QWidget::event(event);
  QStringList lines;
  for (const Event& marked : session_->analysis()->events) {
    if (help->pos().x() < markOf(marked).left() - 3 || help->pos().x() > markOf(marked).right() + 3)
      continue;
    lines << QString("%1 to %2 s: ").arg(marked.start_s, 0, 'f', 2).arg(marked.end_s, 0, 'f', 2) +
                 qt(marked.message + ". " + adviceFor(marked.kind).remedy + ".");
    if (lines.size() == 4) break;
  }
  if (lines.isEmpty())
    lines << "Click or drag to seek; N and P jump between events. The bar is coloured as far as "
             "the figures are final.";
  QToolTip::showText(help->globalPos(), plainTip(lines.join('\n')), this);
  return true;
}

}  // namespace boresight::ui
