#pragma once

#include "ui/calibrate/result_view.h"

namespace boresight::ui {

/// A calibration of tables and charts, with a tab for each section of its report.
class SectionResultView : public ResultView {
 public:
  SectionResultView();

  void showResult(const std::shared_ptr<const Presentation>& result) override;
};

}  // namespace boresight::ui
