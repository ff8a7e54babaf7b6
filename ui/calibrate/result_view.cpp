#include "ui/calibrate/result_view.h"

#include "ui/widgets/controls.h"

namespace boresight::ui {

ResultView::ResultView() : tabs_(new QTabWidget) {
  tabs_->setObjectName("calibrate_tabs");
  QBoxLayout* column = makeColumn(this, 0, 0);
  column->setContentsMargins(12, 6, 12, 12);
  column->addWidget(tabs_);
}

}  // namespace boresight::ui
