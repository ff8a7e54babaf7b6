#include "ui/widgets/chart_view.h"

#include "ui/widgets/controls.h"

namespace boresight::ui {

ChartView::ChartView(const QString& name)
    : title_(makeLabel({}, "heading")), figure_(new FigureView(name)) {
  title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  QBoxLayout* column = makeColumn(this, 0, 2);
  column->addWidget(title_);
  column->addWidget(figure_, 1);
}

void ChartView::setChart(const Chart& chart, std::function<Table()> table) {
  title_->setText(prettyUnit(chart.title));
  if (!table) table = [chart] { return chartData(chart); };
  figure_->setData(std::move(table));
  if (!chart.curves.empty()) {
    figure_->setFigure(chartFigure(chart));
    return;
  }
  figure_->setFigure([text = when_empty](Canvas& canvas, const Area& area) {
    canvas.frame(area, canvas.inks().line);
    canvas.write(area.center(), canvas.elided(text, area.sizes().x()), Align::kCentre,
                 canvas.inks().muted);
  });
}

}  // namespace boresight::ui
