#pragma once

#include <QLabel>
#include <QToolButton>
#include <functional>

#include "workbench/project/checklist.h"

namespace boresight::ui {

/// The steps from a bare rig to one that flies, each with its mark and its reason.
class ChecklistView : public QWidget {
 public:
  /// `go_to` is called when a step's title is clicked.
  explicit ChecklistView(const std::function<void(SetupStep)>& go_to);

  void showSteps(const std::vector<StepStatus>& steps);

 private:
  struct Row {
    QLabel* mark;
    QToolButton* title;
    QLabel* detail;
  };

  std::vector<Row> rows_;  ///< By SetupStep.
};

}  // namespace boresight::ui
