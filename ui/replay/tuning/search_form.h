#pragma once

#include <QListWidget>

#include "ui/session/file_actions.h"
#include "ui/widgets/number_box.h"
#include "workbench/tune/tune_plan.h"

namespace boresight::ui {

/// What to search, within which budget, and on which further logs.
class SearchForm : public QWidget {
 public:
  explicit SearchForm(FileActions& files);

  /// The plan as the form has it. The caller must still set `parts` and `start`.
  [[nodiscard]] TunePlan plan() const;
  /// The further logs by location only; the caller opens them.
  [[nodiscard]] std::vector<TuneLog> furtherLogs() const;

 private:
  void listParams();
  void addLogs(const QStringList& locations);

  QListWidget* params_;
  NumberBox* budget_;
  NumberBox* trials_;
  QListWidget* logs_;
};

}  // namespace boresight::ui
