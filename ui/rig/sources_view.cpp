#include "ui/rig/sources_view.h"

#include <QHeaderView>

#include "workbench/project/project_tables.h"

namespace boresight::ui {

SourcesView::SourcesView(Document& document) : TableView("rig_sources"), document_(&document) {
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  horizontalHeader()->hide();
  connect(document_, &Document::projectChanged, this, &SourcesView::refresh);
}

void SourcesView::showEvent(QShowEvent* event) {
  TableView::showEvent(event);
  refresh();
}

void SourcesView::refresh() {
  if (!isVisible()) return;
  std::vector<std::vector<std::string>> values = sourcesTable(document_->project().rig).rows;
  Table table{{"Value", "Is"}, {}};
  std::vector<int> headings;
  while (!values.empty()) {
    const std::string source = values.front().back();
    headings.push_back(static_cast<int>(table.rows.size()));
    table.rows.push_back({source, {}});
    for (const std::vector<std::string>& row : values) {
      if (row.back() == source) table.rows.push_back({"   " + row[0], row[1]});
    }
    std::erase_if(values,
                  [&](const std::vector<std::string>& row) { return row.back() == source; });
  }
  clearSpans();
  setTextTable(table, {0, 1});
  QFont bold = font();
  bold.setBold(true);
  for (const int row : headings) {
    setSpan(row, 0, 1, 2);
    item(row, 0)->setFont(bold);
  }
}

}  // namespace boresight::ui
