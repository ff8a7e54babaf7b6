#include "ui/calibrate/result_view.h"

#include "ui/widgets/controls.h"

namespace boresight::ui {

ResultView::ResultView(Document& document, FileActions& files)
    : verdict_(new VerdictBar(document, files)), tabs_(new QTabWidget) {
  tabs_->setObjectName("calibrate_tabs");
  QBoxLayout* column = makeColumn(this, 12, 8);
  column->addWidget(verdict_);
  column->addWidget(tabs_, 1);
}

void ResultView::showResult(const std::shared_ptr<const Presentation>& result) {
  verdict_->showResult(result);
  fillTabs(result);
}

}  // namespace boresight::ui
