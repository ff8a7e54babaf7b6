#pragma once

#include <QTabWidget>
#include <memory>

#include "calib/result/presentation.h"

namespace boresight::ui {

/// The result of a calibration step, in tabs that each kind of step fills.
class ResultView : public QWidget {
 public:
  virtual void showResult(const std::shared_ptr<const Presentation>& result) = 0;

 protected:
  ResultView();

  [[nodiscard]] QTabWidget& tabs() const { return *tabs_; }

 private:
  QTabWidget* tabs_;
};

}  // namespace boresight::ui
