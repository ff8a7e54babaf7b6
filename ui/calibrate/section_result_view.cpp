#include "ui/calibrate/section_result_view.h"

#include <QBoxLayout>
#include <QGridLayout>
#include <QScrollArea>

#include "ui/widgets/chart_view.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/finding_list.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {
namespace {

QLayout* layOutCharts(const ResultSection& section) {
  auto* grid = new QGridLayout;
  grid->setVerticalSpacing(4);
  const auto across = static_cast<int>(section.charts_across);
  for (int i = 0; i < std::ssize(section.charts); ++i) {
    auto* view = new ChartView(QString("chart_%1").arg(i));
    view->setMinimumHeight(190);
    view->setChart(section.charts[i]);
    grid->addWidget(view, i / across, i % across);
  }
  return grid;
}

QWidget* makeSection(const ResultSection& section, const Findings& findings) {
  auto* page = new QWidget;
  QBoxLayout* column = makeColumn(page, 8, 12);
  for (const Table& table : section.tables) {
    auto* view = new TableView("result_table");
    view->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    view->setTable(table);
    view->setMaximumWidth(160 + 150 * static_cast<int>(table.headings.size()));
    column->addWidget(view);
  }
  auto* list = new FindingList;
  column->addWidget(list);
  list->showFindings(findings);
  for (const std::string& note : section.notes) column->addWidget(makeParagraph(qt(note), "muted"));
  if (section.charts.empty()) {
    column->addStretch(1);
  } else {
    column->addLayout(layOutCharts(section), 1);
  }
  auto* scroller = new QScrollArea;
  scroller->setWidgetResizable(true);
  scroller->setWidget(page);
  return scroller;
}

}  // namespace

SectionResultView::SectionResultView() { tabs().setDocumentMode(true); }

void SectionResultView::showResult(const std::shared_ptr<const Presentation>& result) {
  while (tabs().count() > 0) delete tabs().widget(0);
  for (const ResultSection& section : result->sections)
    tabs().addTab(makeSection(section, tabs().count() == 0 ? result->findings : Findings{}),
                  qt(section.title));
}

}  // namespace boresight::ui
