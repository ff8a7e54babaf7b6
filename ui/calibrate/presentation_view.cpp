#include "ui/calibrate/presentation_view.h"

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

PresentationView::PresentationView(Document& document, FileActions& files)
    : verdict_(new VerdictBar(document, files)), tabs_(new QTabWidget) {
  tabs_->setObjectName("calibrate_tabs");
  tabs_->setDocumentMode(true);
  QBoxLayout* column = makeColumn(this, 12, 8);
  column->addWidget(verdict_);
  column->addWidget(tabs_, 1);
}

void PresentationView::showResult(const std::shared_ptr<const Presentation>& result) {
  verdict_->showVerdict(verdictOf(result->findings), result->apply,
                        [result](const std::filesystem::path& folder, const Rig& rig) {
                          saveResults(folder, *result, rig);
                        });
  if (!result->headline.empty()) verdict_->showModel(qt(result->headline), result->baro_model);
  while (tabs_->count() > 0) delete tabs_->widget(0);
  for (const ResultSection& section : result->sections)
    tabs_->addTab(makeSection(section, tabs_->count() == 0 ? result->findings : Findings{}),
                  qt(section.title));
}

}  // namespace boresight::ui
