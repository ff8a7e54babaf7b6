#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <set>

#include "ui/calibrate/corner_view.h"
#include "ui/session/background.h"
#include "ui/widgets/figure_view.h"

namespace boresight::ui {

/// One camera's views, one at a time: as found, undistorted or laid over another camera's.
class ViewBrowser : public QWidget {
  Q_OBJECT

 public:
  ViewBrowser();

  /// Stays at the same view if that is of this camera.
  void showCamera(const std::shared_ptr<const CameraCalibration>& calibration, std::size_t camera);
  /// The calibration's capture, with the views that the user has excluded.
  [[nodiscard]] Capture capture() const;

 Q_SIGNALS:
  void solveAsked();

 private:
  void select(std::size_t view);
  void step(int by);
  void selectWorst();
  void loadPicture();
  [[nodiscard]] QString describe() const;

  std::shared_ptr<const CameraCalibration> calibration_;
  std::size_t camera_ = 0;
  std::vector<std::size_t> views_;  ///< The numbers of that camera's views.
  std::optional<std::size_t> selected_;
  std::set<std::size_t> toggled_;  ///< Views that were excluded or taken back since the last solve.
  std::vector<std::pair<std::size_t, Area>> bars_;
  CornerView* picture_;
  FigureView* errors_;
  QComboBox* mode_;
  QCheckBox* exclude_;
  QPushButton* solve_;
  QLabel* facts_;
  Background loader_;
};

}  // namespace boresight::ui
