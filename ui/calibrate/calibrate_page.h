#pragma once

#include <QStackedWidget>

#include "ui/calibrate/calibration_job.h"
#include "ui/calibrate/camera_result_view.h"
#include "ui/calibrate/search_view.h"
#include "ui/calibrate/section_result_view.h"
#include "ui/calibrate/setup_panel.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

/// Calibrates from the open log, with the set-up on the left and the result on the right.
class CalibratePage : public QWidget {
 public:
  CalibratePage(Session& session, FileActions& files);

 private:
  /// What a step shows while it has no recording, and once it has a result.
  struct StepViews {
    EmptyState* empty = nullptr;
    ResultView* result = nullptr;
    bool has_result = false;
  };

  void makeSteps();
  void greetLog();
  void calibrate();
  void updateState();
  [[nodiscard]] bool hasRecording() const;
  /// Why the step cannot start on the recording; empty if it can.
  [[nodiscard]] QString obstacle() const;
  [[nodiscard]] StepViews& viewsOf(CalibrationStep step) {
    return steps_.at(static_cast<std::size_t>(step));
  }

  Session* session_;
  FileActions* files_;
  CalibrationJob job_;
  CalibrationStep job_step_ = CalibrationStep::kCameras;
  std::shared_ptr<const Log> log_;
  Rig previous_;  ///< The rig when the cameras' calibration was started.
  bool searching_ = false;

  SetupPanel* setup_;
  QStackedWidget* stack_;
  EmptyState* waiting_;
  SearchView* search_;
  CameraResultView* cameras_;
  SectionResultView* imu_;
  SectionResultView* noise_;
  SectionResultView* baro_;
  std::array<StepViews, 4> steps_;
};

}  // namespace boresight::ui
