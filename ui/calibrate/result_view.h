#pragma once

#include <QBoxLayout>
#include <QTabWidget>

#include "ui/calibrate/verdict_bar.h"
#include "ui/calibrate/view_browser.h"
#include "ui/session/file_actions.h"
#include "ui/widgets/finding_list.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

/// A camera calibration: its verdict, all that its report holds, and what to do with it.
class ResultView : public QWidget {
 public:
  ResultView(Document& document, FileActions& files);

  /// `previous` is the rig to compare it with.
  void showCalibration(const std::shared_ptr<const CameraCalibration>& calibration,
                       const Rig& previous);
  [[nodiscard]] ViewBrowser& browser() const { return *browser_; }

 private:
  [[nodiscard]] QWidget* makeSummary();
  [[nodiscard]] QWidget* makeMaps();
  [[nodiscard]] QWidget* makeParameters();
  void showCamera();

  std::shared_ptr<const CameraCalibration> calibration_;
  Rig previous_;

  VerdictBar* verdict_;
  QTabWidget* tabs_;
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
