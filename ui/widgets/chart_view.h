#pragma once

#include <QLabel>

#include "io/report/chart.h"
#include "ui/widgets/figure_view.h"

namespace boresight::ui {

/// A chart under its title. Its context menu saves it.
class ChartView : public QWidget {
 public:
  explicit ChartView(const QString& name);

  /// `table` is saved in place of the chart's own points. One without curves shows `when_empty`.
  void setChart(const Chart& chart, std::function<Table()> table = {});

  std::string when_empty;

 private:
  QLabel* title_;
  FigureView* figure_;
};

}  // namespace boresight::ui
