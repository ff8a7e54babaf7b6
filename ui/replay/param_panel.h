#pragma once

#include <QLineEdit>
#include <vector>

#include "ui/replay/param_row.h"

namespace boresight::ui {

/// Every declared parameter, in sections that fold, with a search.
class ParamPanel : public QWidget {
 public:
  explicit ParamPanel(Document& document);

 private:
  struct Section {
    QString title;
    QToolButton* header;
    std::vector<ParamRow*> rows;
  };

  void addSection(const ParamGroup& group, Document& document, QBoxLayout& list);
  void refresh();

  QLineEdit* search_;
  QLabel* nothing_found_;
  std::vector<Section> sections_;
};

}  // namespace boresight::ui
