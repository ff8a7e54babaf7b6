#include "ui/replay/plot_stack.h"

#include <qcustomplot.h>

#include "ui/widgets/controls.h"
#include "ui/widgets/figure_view.h"
#include "ui/widgets/theme.h"
#include "workbench/analysis/refinement_plots.h"

namespace boresight::ui {
namespace {

constexpr const char* kChosenKey = "plots";

void styleAxis(QCPAxis& axis, const QFont& font) {
  axis.setBasePen(QPen(theme().line));
  axis.setTickPen(QPen(theme().line));
  axis.setSubTicks(false);
  axis.setTickLabelColor(theme().muted);
  axis.setTickLabelFont(font);
  axis.grid()->setPen(QPen(theme().line, 0.0, Qt::DotLine));
  axis.grid()->setZeroLinePen(Qt::NoPen);
}

class SecondsTicker final : public QCPAxisTicker {
  QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/,
                       int /*precision*/) override {
    return QString("%1 s").arg(tick);
  }
};

}  // namespace

PlotStack::PlotStack()
    : canvas_(new QCustomPlot),
      menu_(new QMenu(this)),
      chosen_(QSettings()
                  .value(kChosenKey, QStringList{"features", "threshold", "error"})
                  .toStringList()) {
  setMinimumHeight(130);
  makeColumn(this, 0, 0)->addWidget(canvas_);
  canvas_->setObjectName("plots");
  canvas_->setToolTip("Click to seek, scroll to zoom, double-click to fit");
  canvas_->plotLayout()->setRowSpacing(0);
  const auto seek = [this](const QMouseEvent* event) {
    if (analysis_ && event->buttons() == Qt::LeftButton)
      Q_EMIT seekRequested(secondsAt(event->position().x()));
  };
  connect(canvas_, &QCustomPlot::mousePress, this, seek);
  connect(canvas_, &QCustomPlot::mouseMove, this, seek);
  connect(canvas_, &QCustomPlot::mouseDoubleClick, this, [this] { setRange(0.0, 1e12); });
  connect(canvas_, &QCustomPlot::mouseWheel, this, [this](const QWheelEvent* event) {
    const double pivot = secondsAt(event->position().x());
    const double factor =
        std::max(std::exp(-event->angleDelta().y() / 500.0), 0.2 / (upper_s_ - lower_s_));
    setRange(pivot + factor * (lower_s_ - pivot), pivot + factor * (upper_s_ - pivot));
  });
  connect(menu_, &QMenu::aboutToShow, this, &PlotStack::fillMenu);
}

double PlotStack::secondsAt(double x) const {
  return lower_s_ + (upper_s_ - lower_s_) * (x - kTimeAxisLeftPx) /
                        std::max(1, width() - kTimeAxisLeftPx - kTimeAxisRightPx);
}

std::vector<const Plot*> PlotStack::shownPlots() const {
  std::vector<const Plot*> plots;
  if (!analysis_) return plots;
  for (const Plot& plot : analysis_->plots) {
    if (chosen_.contains(qt(plot.key))) plots.push_back(&plot);
  }
  if (plots.empty()) plots.push_back(&analysis_->plots.front());
  return plots;
}

void PlotStack::setAnalysis(std::shared_ptr<const Analysis> analysis,
                            std::vector<NamedRun> pinned) {
  pinned_ = std::move(pinned);
  const bool same_span = analysis_ && analysis && analysis->seconds == analysis_->seconds;
  analysis_ = std::move(analysis);
  QStringList layout;
  for (const Plot* plot : shownPlots()) {
    for (const Series& series : plot->series) layout << qt(plot->title + series.name);
    for (const NamedRun& run : pinned_) layout << qt(run.name) + QString::number(run.colour);
  }
  if (layout != std::exchange(layout_, layout)) rebuild();
  fill();
  setRange(same_span ? lower_s_ : 0.0, same_span ? upper_s_ : 1e12);
}

void PlotStack::rebuild() {
  cursors_.clear();
  canvas_->clearItems();
  canvas_->clearPlottables();
  canvas_->plotLayout()->clear();
  canvas_->setBackground(theme().canvas);
  const std::vector<const Plot*> plots = shownPlots();
  for (const Plot* plot : plots) addRow(*plot, plot == plots.back());
}

void PlotStack::addRow(const Plot& plot, bool last) {
  QFont small = font();
  small.setPointSizeF(0.88 * small.pointSizeF());
  const QFontMetrics metrics(small);
  auto* area = new QCPAxisRect(canvas_);
  canvas_->plotLayout()->addElement(static_cast<int>(cursors_.size()), 0, area);
  area->setAutoMargins(QCP::msNone);
  area->setMargins(
      {kTimeAxisLeftPx, metrics.height() + 5, kTimeAxisRightPx, last ? metrics.height() + 7 : 3});
  area->setMinimumSize(10, 4);
  QCPAxis* time = area->axis(QCPAxis::atBottom);
  QCPAxis* value = area->axis(QCPAxis::atLeft);
  for (QCPAxis* axis : {time, value}) {
    styleAxis(*axis, small);
    axis->grid()->setLayer("grid");
  }
  time->setTicker(QSharedPointer<SecondsTicker>::create());
  time->ticker()->setTickCount(8);
  time->setTickLabels(last);
  value->ticker()->setTickCount(2);

  // The title and the legend share the line above the plot.
  int x = kTimeAxisLeftPx + 2;
  const auto caption = [&](const QString& words, const QColor& colour) {
    auto* text = new QCPItemText(canvas_);
    text->setClipToAxisRect(false);
    text->position->setAxisRect(area);
    text->position->setTypeX(QCPItemPosition::ptAbsolute);
    text->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
    text->position->setCoords(x, 0.0);
    text->setPositionAlignment(Qt::AlignLeft | Qt::AlignBottom);
    text->setText(words);
    text->setFont(small);
    text->setColor(colour);
    x += metrics.horizontalAdvance(words) + 14;
  };
  caption(QString("%1 (%2)").arg(qt(plot.title), prettyUnit(plot.unit)), theme().text);
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    canvas_->addGraph(time, value)->setPen(QPen(theme().series(i), 0.0));
    if (!plot.series[i].name.empty()) caption("— " + qt(plot.series[i].name), theme().series(i));
    if (plot.series[i].deviations.empty()) continue;
    QColor tint = theme().series(i);
    tint.setAlpha(50);
    QCPGraph* below = canvas_->addGraph(time, value);
    QCPGraph* above = canvas_->addGraph(time, value);
    for (QCPGraph* edge : {below, above}) edge->setPen(QPen(tint, 0.0));
    above->setBrush(tint);
    above->setChannelFillGraph(below);
  }
  if (!plot.series.empty() && !plot.series.front().deviations.empty())
    caption("band: ±σ", theme().muted);
  for (const NamedRun& run : pinned_) {
    canvas_->addGraph(time, value)->setPen(QPen(runColour(run.colour), 0.0, Qt::DashLine));
    caption("- - " + qt(run.name), runColour(run.colour));
  }

  auto* cursor = cursors_.emplace_back(new QCPItemStraightLine(canvas_));
  cursor->setLayer("overlay");
  cursor->setClipAxisRect(area);
  cursor->setPen(QPen(theme().text, 0.0));
  for (QCPItemPosition* end : {cursor->point1, cursor->point2}) {
    end->setAxes(time, value);
    end->setCoords(playhead_s_, end == cursor->point1 ? 0.0 : 1.0);
  }
}

void PlotStack::fill() {
  int number = 0;
  for (const Plot* plot : shownPlots()) {
    QCPRange range(0.0, 0.0);
    QCPGraph* graph = nullptr;
    const auto fit = [&](const std::vector<double>& values) {
      for (const double value : values) {
        if (std::isfinite(value)) range.expand(value);
      }
    };
    const auto draw = [&](const std::vector<double>& seconds, const std::vector<double>& values) {
      graph = canvas_->graph(number++);
      graph->setData({seconds.begin(), seconds.begin() + std::ssize(values)},
                     {values.begin(), values.end()}, true);
    };
    for (const Series& series : plot->series) {
      draw(analysis_->seconds, series.values);
      fit(series.values);
      std::ranges::for_each(legibleBand(series), fit);
      for (const std::vector<double>& edge : deviationBand(series)) draw(analysis_->seconds, edge);
    }
    for (const NamedRun& run : pinned_) {
      const std::vector<double> values = leadingSeries(*run.analysis, plot->key);
      draw(run.analysis->seconds, values);
      fit(values);
    }
    if (graph != nullptr)
      graph->valueAxis()->setRange(1.08 * range.lower,
                                   range.size() > 0.0 ? 1.08 * range.upper : 1.0);
  }
}

void PlotStack::setRange(double lower, double upper) {
  if (analysis_) {
    const double first = analysis_->seconds.front();
    const double last = std::max(analysis_->seconds.back(), first + 0.1);
    const double span = std::min(upper - lower, last - first);
    lower_s_ = std::max(first, std::min(lower, last - span));
    upper_s_ = lower_s_ + span;
  }
  for (const QCPAxisRect* area : canvas_->axisRects())
    area->axis(QCPAxis::atBottom)->setRange(lower_s_, upper_s_);
  canvas_->replot(QCustomPlot::rpQueuedReplot);
}

void PlotStack::setPlayhead(double seconds) {
  if (seconds == std::exchange(playhead_s_, seconds)) return;
  for (const QCPItemStraightLine* cursor : cursors_) {
    cursor->point1->setCoords(seconds, 0.0);
    cursor->point2->setCoords(seconds, 1.0);
  }
  if (seconds < lower_s_ || seconds > upper_s_) {
    const double span = upper_s_ - lower_s_;
    setRange(seconds - 0.1 * span, seconds + 0.9 * span);
  } else {
    canvas_->layer("overlay")->replot();
  }
}

void PlotStack::togglePlot(const QString& key) {
  if (!chosen_.removeOne(key)) chosen_ << key;
  QSettings().setValue(kChosenKey, chosen_);
  setAnalysis(analysis_, pinned_);
}

void PlotStack::fillMenu() {
  menu_->clear();
  if (!analysis_) return;
  for (const Plot& plot : analysis_->plots) {
    QAction* action =
        menu_->addAction(qt(plot.title), this, [this, key = qt(plot.key)] { togglePlot(key); });
    action->setCheckable(true);
    action->setChecked(chosen_.contains(qt(plot.key)));
  }
}

void PlotStack::changeEvent(QEvent* event) {
  if (event->type() != QEvent::PaletteChange) return;
  layout_.clear();
  setAnalysis(analysis_, pinned_);
}

}  // namespace boresight::ui
