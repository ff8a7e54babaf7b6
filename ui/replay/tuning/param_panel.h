#pragma once

#include <QLineEdit>
#include <QScrollArea>
#include <vector>

#include "ui/replay/tuning/file_row.h"
#include "ui/replay/tuning/param_row.h"
#include "ui/session/file_actions.h"

namespace boresight::ui {

/// Every declared parameter, in sections that fold, with a search. Those often tuned come first.
class ParamPanel : public QWidget {
 public:
  ParamPanel(Document& document, FileActions& files);

  /// Opens the sections of those groups, and folds the others.
  void reveal(const std::vector<std::string>& groups);
  /// Searches for that key, and gives its control the focus.
  void showParam(const std::string& key);
  [[nodiscard]] bool isSearching() const { return !search_->text().isEmpty(); }

 private:
  struct Section {
    std::string key;
    QString title;
    QToolButton* header;
    std::vector<ParamRow*> rows;
    std::vector<FileRow*> files = {};
    QWidget* extra = nullptr;
  };

  void addSection(const ParamGroup& group, Document& document, QBoxLayout& list);
  void refresh();

  QScrollArea* scroller_;
  QLineEdit* search_;
  QLabel* others_;
  QLabel* nothing_found_;
  std::vector<Section> sections_;
};

}  // namespace boresight::ui
