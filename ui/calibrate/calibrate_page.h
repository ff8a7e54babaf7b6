#pragma once

#include <QProgressBar>
#include <QStackedWidget>

#include "ui/calibrate/result_view.h"
#include "ui/calibrate/search_view.h"
#include "ui/calibrate/target_form.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

/// Calibrates the cameras of the open log: what to calibrate at the left, what comes of it at the
/// right.
class CalibratePage : public QWidget {
 public:
  CalibratePage(Session& session, FileActions& files);

 private:
  struct CameraRow {
    std::size_t stream;
    QCheckBox* used;
    QCheckBox* thermal;
  };

  [[nodiscard]] QWidget* makeSetup();
  void greetLog();
  void listCameras();
  void calibrate();
  void updateState();
  [[nodiscard]] std::optional<LensModel> model() const;

  Session* session_;
  FileActions* files_;
  CalibrationJob job_;
  std::shared_ptr<const Log> log_;
  Rig previous_;  ///< The rig when the calibration was started.
  bool searching_ = false;
  bool has_result_ = false;
  std::vector<CameraRow> rows_;
  QLabel* source_;
  QGridLayout* cameras_;
  TargetForm* target_;
  QComboBox* model_;
  QPushButton* start_;
  QLabel* stage_;
  QProgressBar* progress_;
  QStackedWidget* stack_;
  EmptyState* no_log_;
  EmptyState* ready_;
  SearchView* search_;
  ResultView* result_;
};

}  // namespace boresight::ui
