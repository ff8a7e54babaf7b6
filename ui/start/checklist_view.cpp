#include "ui/start/checklist_view.h"

#include <QGridLayout>

#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

const char* roleOf(const StepStatus& status) {
  if (status.mark == StepMark::kDone) return status.checked ? "good" : "";
  if (status.mark == StepMark::kStale) return "error";
  return status.mark == StepMark::kWeak ? "warning" : "muted";
}

}  // namespace

ChecklistView::ChecklistView(const std::function<void(SetupStep)>& go_to) {
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->setVerticalSpacing(1);
  grid->setHorizontalSpacing(10);
  grid->setColumnStretch(2, 1);
  grid->setColumnMinimumWidth(0, fontMetrics().horizontalAdvance("To do") + 12);
  for (int i = 0; i < std::ssize(kSetupStepNames.names); ++i) {
    const auto step = static_cast<SetupStep>(i);
    const QString name = "step_" + qt(kSetupStepNames[step]);
    const Row& row = rows_.emplace_back(makeLabel(), new QToolButton, makeParagraph({}, "muted"));
    row.mark->setObjectName(name + "_mark");
    row.detail->setObjectName(name + "_detail");
    row.title->setObjectName(name);
    row.title->setText(qt(kSetupStepTitles[step]));
    row.title->setProperty("role", "link");
    row.title->setCursor(Qt::PointingHandCursor);
    connect(row.title, &QToolButton::clicked, this, [go_to, step] { go_to(step); });
    grid->addWidget(row.mark, i, 0);
    grid->addWidget(row.title, i, 1);
    grid->addWidget(row.detail, i, 2);
  }
}

void ChecklistView::showSteps(const std::vector<StepStatus>& steps) {
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const auto& [mark, title, detail] = rows_[i];
    const auto status = std::ranges::find(steps, static_cast<SetupStep>(i), &StepStatus::step);
    for (QWidget* widget : std::array<QWidget*, 3>{mark, title, detail})
      widget->setVisible(status != steps.end());
    if (status == steps.end()) continue;
    const QString word = qt(kStepMarkNames[status->mark]);
    mark->setText(word.front().toUpper() + word.mid(1));
    mark->setToolTip(status->mark == StepMark::kDone && !status->checked
                         ? plainTip("A step is green only if Boresight has measured or tried it.")
                         : "");
    setRole(mark, roleOf(*status));
    detail->setText(sentence(qt(status->detail)));
  }
}

}  // namespace boresight::ui
