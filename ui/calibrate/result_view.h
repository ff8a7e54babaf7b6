#pragma once

#include <QTabWidget>
#include <memory>

#include "calib/result/presentation.h"
#include "ui/calibrate/verdict_bar.h"

namespace boresight::ui {

/// The result of a calibration step: its verdict bar, above tabs that each kind of step fills.
class ResultView : public QWidget {
 public:
  void showResult(const std::shared_ptr<const Presentation>& result);

 protected:
  ResultView(Document& document, FileActions& files);

  [[nodiscard]] QTabWidget& tabs() const { return *tabs_; }

 private:
  virtual void fillTabs(const std::shared_ptr<const Presentation>& result) = 0;

  VerdictBar* verdict_;
  QTabWidget* tabs_;
};

}  // namespace boresight::ui
