#include "ui/calibrate/finding_list.h"

#include <QBoxLayout>

#include "ui/calibrate/verdict_bar.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

FindingList::FindingList() { makeColumn(this, 0, 6); }

void FindingList::showFindings(const Findings& findings) {
  while (const std::unique_ptr<QLayoutItem> item{layout()->takeAt(0)}) delete item->widget();
  for (const Finding& finding : findings) {
    auto* row = new QWidget;
    QLabel* mark = makeLabel(
        std::array{"Note", "Weak", "Failed"}.at(static_cast<std::size_t>(finding.verdict)),
        finding.verdict == Verdict::kGood ? "muted" : verdictRole(finding.verdict));
    mark->setFixedWidth(fontMetrics().horizontalAdvance("Failed") + 8);
    mark->setAlignment(Qt::AlignTop);
    QLabel* message = makeParagraph(qt(finding.message));
    message->setObjectName("finding_" + qt(finding.kind));
    row->setLayout(makeRow({mark, message}));
    layout()->addWidget(row);
  }
  setHidden(findings.empty());
}

}  // namespace boresight::ui
