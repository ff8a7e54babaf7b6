#pragma once

#include <QTableWidget>

#include "io/report/canvas.h"

namespace boresight::ui {

/// Shows a table that reports print too. It asks for the height of its rows.
class TableView : public QTableWidget {
 public:
  explicit TableView(const QString& name);

  void setTable(const Table& table);
  /// For words rather than figures. The `wide` columns share the room that the others leave, and
  /// wrap.
  void setTextTable(const Table& table, const std::vector<int>& wide);
  void makeSelectable(SelectionMode mode);
  /// From the top.
  [[nodiscard]] std::vector<int> selectedRows() const;
  [[nodiscard]] QSize sizeHint() const override;
  [[nodiscard]] QSize minimumSizeHint() const override { return {200, 40}; }

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  /// The columns of figures share the width equally, unless that would cut one's text.
  void shareWidth();
};

}  // namespace boresight::ui
