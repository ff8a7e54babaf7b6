#include "ui/widgets/table_view.h"

#include <QHeaderView>

#include "ui/widgets/controls.h"

namespace boresight::ui {

TableView::TableView(const QString& name) {
  setObjectName(name);
  setEditTriggers(NoEditTriggers);
  setSelectionMode(NoSelection);
  setFocusPolicy(Qt::NoFocus);
  setShowGrid(false);
  setWordWrap(false);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Maximum);
  verticalHeader()->hide();
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
}

void TableView::setTable(const Table& table) {
  setColumnCount(static_cast<int>(table.headings.size()));
  setRowCount(static_cast<int>(table.rows.size()));
  for (int column = 0; column < columnCount(); ++column) {
    const auto cell = [&](const std::string& text) {
      auto* item = new QTableWidgetItem(qt(text));
      item->setTextAlignment(Qt::AlignVCenter | (column == 0 ? Qt::AlignLeft : Qt::AlignRight));
      return item;
    };
    setHorizontalHeaderItem(column, cell(table.headings[column]));
    for (int row = 0; row < rowCount(); ++row)
      setItem(row, column, cell(table.rows[row].at(column)));
  }
  shareWidth();
  updateGeometry();
}

void TableView::shareWidth() {
  if (wordWrap() || columnCount() == 0) return;
  QHeaderView& header = *horizontalHeader();
  const auto needed = [&](int column) {
    return std::max(header.sectionSizeHint(column), sizeHintForColumn(column));
  };
  header.setSectionResizeMode(0, QHeaderView::ResizeToContents);
  const int room = viewport()->width() - needed(0);
  for (int column = 1; column < columnCount(); ++column) {
    const bool cramped = needed(column) * (columnCount() - 1) > room;
    header.setSectionResizeMode(column,
                                cramped ? QHeaderView::ResizeToContents : QHeaderView::Stretch);
  }
}

void TableView::resizeEvent(QResizeEvent* event) {
  shareWidth();
  QTableWidget::resizeEvent(event);
}

void TableView::setTextTable(const Table& table, const std::vector<int>& wide) {
  setTable(table);
  setWordWrap(true);
  verticalHeader()->setMinimumSectionSize(fontMetrics().height() + 8);
  verticalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  horizontalHeader()->setMaximumSectionSize(60 * fontMetrics().averageCharWidth());
  for (int column = 0; column < columnCount(); ++column) {
    horizontalHeaderItem(column)->setTextAlignment(Qt::AlignVCenter | Qt::AlignLeft);
    for (int row = 0; row < rowCount(); ++row)
      item(row, column)->setTextAlignment(Qt::AlignVCenter | Qt::AlignLeft);
    horizontalHeader()->setSectionResizeMode(column, std::ranges::count(wide, column) > 0
                                                         ? QHeaderView::Stretch
                                                         : QHeaderView::ResizeToContents);
  }
  connect(horizontalHeader(), &QHeaderView::sectionResized, this, &QTableView::resizeRowsToContents,
          static_cast<Qt::ConnectionType>(Qt::QueuedConnection | Qt::UniqueConnection));
}

void TableView::makeSelectable(SelectionMode mode) {
  setSelectionMode(mode);
  setSelectionBehavior(SelectRows);
  setFocusPolicy(Qt::StrongFocus);
  setTabKeyNavigation(false);
  horizontalHeader()->setHighlightSections(false);
  setProperty("role", "selectable");
}

std::vector<int> TableView::selectedRows() const {
  std::vector<int> rows;
  for (const QModelIndex& index : selectionModel()->selectedRows()) rows.push_back(index.row());
  std::ranges::sort(rows);
  return rows;
}

QSize TableView::sizeHint() const {
  return {560, horizontalHeader()->sizeHint().height() + verticalHeader()->length() + 2};
}

}  // namespace boresight::ui
