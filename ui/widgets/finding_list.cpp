#include "ui/widgets/finding_list.h"

#include "ui/widgets/controls.h"

namespace boresight::ui {

FindingList::FindingList(FixHandler apply_fix) : apply_fix_(std::move(apply_fix)) {
  makeColumn(this, 0, 8);
}

void FindingList::showFindings(Findings findings) {
  while (const std::unique_ptr<QLayoutItem> item{layout()->takeAt(0)}) delete item->widget();
  sortWorstFirst(findings);
  for (const Finding& finding : findings) {
    QLabel* mark =
        makeLabel(sentence(qt(kSeverityNames[finding.severity])), severityRole(finding.severity));
    mark->setFixedWidth(fontMetrics().horizontalAdvance("Warning") + 8);
    mark->setAlignment(Qt::AlignTop);
    QLabel* message = makeParagraph(qt(finding.text()));
    message->setObjectName("finding_" + qt(finding.kind));
    message->setAlignment(Qt::AlignTop);
    QBoxLayout* cells = makeRow({mark, message});
    cells->setStretch(1, 1);
    if (finding.fix && apply_fix_) {
      cells->addWidget(makeButton(
                           "fix_" + qt(finding.kind), qt(finding.fix->label),
                           [this, fix = *finding.fix] { apply_fix_(fix); }, "primary"),
                       0, Qt::AlignTop);
    }
    auto* row = new QWidget;
    row->setLayout(cells);
    layout()->addWidget(row);
  }
  setHidden(findings.empty());
}

}  // namespace boresight::ui
