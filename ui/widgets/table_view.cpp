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
    horizontalHeader()->setSectionResizeMode(
        column, column == 0 ? QHeaderView::ResizeToContents : QHeaderView::Stretch);
  }
  updateGeometry();
}

QSize TableView::sizeHint() const {
  return {560, horizontalHeader()->sizeHint().height() + verticalHeader()->length() + 2};
}

}  // namespace boresight::ui
