#pragma once

#include <QTabWidget>

#include "calib/result/presentation.h"
#include "ui/calibrate/verdict_bar.h"

namespace boresight::ui {

/// A calibration of tables and charts, with a tab for each section of its report.
class PresentationView : public QWidget {
 public:
  PresentationView(Document& document, FileActions& files);

  void showResult(const std::shared_ptr<const Presentation>& result);

 private:
  VerdictBar* verdict_;
  QTabWidget* tabs_;
};

}  // namespace boresight::ui
