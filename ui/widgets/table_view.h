#pragma once

#include <QTableWidget>

#include "io/report/canvas.h"

namespace boresight::ui {

/// Shows a table that reports print too. It asks for the height of its rows.
class TableView : public QTableWidget {
 public:
  explicit TableView(const QString& name);

  void setTable(const Table& table);
  [[nodiscard]] QSize sizeHint() const override;
  [[nodiscard]] QSize minimumSizeHint() const override { return {200, 40}; }
};

}  // namespace boresight::ui
