#pragma once

#include <QBoxLayout>
#include <QTabWidget>

#include "ui/calibrate/result_view.h"
#include "ui/calibrate/view_browser.h"
#include "ui/widgets/finding_list.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

/// A camera calibration: all that its report holds, and its views.
class CameraResultView : public ResultView {
 public:
  CameraResultView();

  void showResult(const std::shared_ptr<const Presentation>& result) override;

  [[nodiscard]] ViewBrowser& browser() const { return *browser_; }

 private:
  [[nodiscard]] QWidget* makeSummary();
  [[nodiscard]] QWidget* makeMaps();
  [[nodiscard]] QWidget* makeParameters();
  void showCamera();

  std::shared_ptr<const Presentation> result_;
  QComboBox* camera_;
  FindingList* findings_ = new FindingList;
  TableView* summary_;
  FigureView* links_;
  ViewBrowser* browser_;
  std::array<FigureView*, 3> maps_{};
  TableView* parameters_;
  QLabel* models_;
};

}  // namespace boresight::ui
