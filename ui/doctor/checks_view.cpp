#include "ui/doctor/checks_view.h"

#include "ui/widgets/chart_view.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/table_view.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {

ChecksView::ChecksView()
    : table_(new TableView("doctor_checks")), chart_(new ChartView("doctor_chart")) {
  table_->makeSelectable(QAbstractItemView::SingleSelection);
  table_->setIconSize({8, 8});
  table_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  chart_->when_empty = "This check has no plot.";
  QBoxLayout* row = makeRow({table_, chart_}, 12);
  row->setStretch(0, 3);
  row->setStretch(1, 2);
  setLayout(row);
  connect(table_, &QTableWidget::itemSelectionChanged, this, &ChecksView::showChart);
}

void ChecksView::showChecks(std::vector<Check> checks) {
  checks_ = std::move(checks);
  table_->setTextTable(checks_.empty() ? Table() : checksTable(checks_), {2});
  chart_->setVisible(!checks_.empty());
  for (int row = 0; row < std::ssize(checks_); ++row) {
    const CheckResult result = checks_[row].result;
    if (result == CheckResult::kNotChecked) continue;
    const QColor colour = result == CheckResult::kPassed ? theme().good : theme().error;
    table_->item(row, 1)->setForeground(colour);
    // A selected row loses its text's colour, but not this.
    table_->item(row, 1)->setData(Qt::DecorationRole, colour);
  }
  const auto first = std::ranges::min_element(checks_, {}, [](const Check& check) {
    return std::pair(check.chart.curves.empty(), check.result != CheckResult::kFailed);
  });
  table_->selectRow(static_cast<int>(first - checks_.begin()));
  showChart();
}

void ChecksView::showChart() {
  const std::vector<int> rows = table_->selectedRows();
  chart_->setChart(
      rows.empty() || rows.front() >= std::ssize(checks_) ? Chart() : checks_[rows.front()].chart);
}

}  // namespace boresight::ui
