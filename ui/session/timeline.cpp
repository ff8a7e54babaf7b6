#include "ui/session/timeline.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>
#include <numeric>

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

constexpr int kMostLanes = 3;
constexpr int kLanePx = 16;
constexpr int kBarPx = 12;
/// Events that overlap by less than this share of the log may use the same lane.
constexpr double kTouchingShare = 0.02;

}  // namespace

std::vector<int> assignLanes(std::span<const Event> events, double duration_s) {
  // The longest come first, and only the first few hundred can hide much of another.
  constexpr std::size_t kMostCompared = 200;
  const auto length = [&](std::size_t i) { return events[i].end_s - events[i].start_s; };
  std::vector<std::size_t> order(events.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), length);
  const double touching_s = kTouchingShare * duration_s;
  std::vector<int> lanes(events.size());
  for (std::size_t place = 0; place < order.size(); ++place) {
    const Event& event = events[order[place]];
    std::array<int, kMostLanes> covered{};
    for (const std::size_t other : std::span(order).first(std::min(place, kMostCompared))) {
      if (events[other].kind != event.kind && event.end_s > events[other].start_s + touching_s &&
          event.start_s < events[other].end_s - touching_s && length(other) > touching_s)
        ++covered.at(lanes[other]);
    }
    lanes[order[place]] = static_cast<int>(std::ranges::min_element(covered) - covered.begin());
  }
  return lanes;
}

Timeline::Timeline(Session& session, Player& player) : session_(&session), player_(&player) {
  setObjectName("timeline");
  setContentsMargins(8, 0, 8, 0);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  setCursor(Qt::PointingHandCursor);
  setFocusPolicy(Qt::ClickFocus);
  connect(session_, &Session::analysisChanged, this, &Timeline::arrange);
  connect(player_, &Player::changed, this, qOverload<>(&QWidget::update));
  arrange();
}

void Timeline::arrange() {
  analysis_ = session_->analysis();
  lanes_.clear();
  if (analysis_)
    lanes_ = assignLanes(analysis_->events.all(),
                         analysis_->seconds.back() - analysis_->seconds.front());
  setFixedHeight(kBarPx + kLanePx * (lanes_.empty() ? 1 : std::ranges::max(lanes_) + 1));
  update();
}

double Timeline::xAt(double seconds) const {
  const std::vector<double>& times = analysis_->seconds;
  return contentsRect().left() + contentsRect().width() * (seconds - times.front()) /
                                     std::max(times.back() - times.front(), 1e-9);
}

QRectF Timeline::markOf(std::size_t event) const {
  const double left = xAt(analysis_->events.all()[event].start_s);
  return {left, height() + 1.0 - kBarPx - kLanePx * (lanes_[event] + 1),
          std::max(3.0, xAt(analysis_->events.all()[event].end_s) - left), kLanePx - 2.0};
}

void Timeline::paintEvent(QPaintEvent* /*event*/) {
  const Analysis* analysis = analysis_.get();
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
  marks.reserve(analysis->events.all().size());
  for (std::size_t i = 0; i < lanes_.size(); ++i)
    marks.emplace_back(markOf(i), analysis->events.all()[i].kind);
  std::ranges::stable_sort(marks, std::greater(),
                           [](const auto& mark) { return mark.first.width(); });
  for (auto entry = marks.begin(); entry != marks.end(); ++entry) {
    const auto& [mark, kind] = *entry;
    // A gap on either side sets it off from one of its colour underneath.
    painter.fillRect(mark.adjusted(-1, 0, 1, 0), palette().window());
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
  if (!analysis_) return;
  const std::vector<double>& times = analysis_->seconds;
  player_->seek(
      std::lerp(times.front(), times.back(),
                (event->position().x() - contentsRect().left()) / contentsRect().width()));
}

bool Timeline::event(QEvent* event) {
  auto* help = dynamic_cast<QHelpEvent*>(event);
  if (help == nullptr || !analysis_) return QWidget::event(event);
  QStringList lines;
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    if (help->pos().x() < markOf(i).left() - 3 || help->pos().x() > markOf(i).right() + 3) continue;
    const Event& marked = analysis_->events.all()[i];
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
