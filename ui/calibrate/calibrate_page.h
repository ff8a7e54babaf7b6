#pragma once

#include <QStackedWidget>

#include "ui/calibrate/calibration_job.h"
#include "ui/calibrate/camera_result_view.h"
#include "ui/calibrate/search_view.h"
#include "ui/calibrate/section_result_view.h"
#include "ui/calibrate/setup_panel.h"
#include "ui/calibrate/verdict_bar.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

/// Calibrates from the open log, with the set-up on the left and the project's results on the
/// right.
class CalibratePage : public QWidget {
 public:
  CalibratePage(Session& session, FileActions& files);

  void showStep(CalibrationStep step) { setup_->setStep(step); }

 protected:
  void showEvent(QShowEvent* /*event*/) override { updateState(); }

 private:
  struct StepViews {
    EmptyState* empty = nullptr;  ///< While it has neither a recording nor a result.
    SectionResultView* sections = nullptr;
    std::string filled = {};  ///< The id of the result that `sections` holds.
    std::string chosen = {};  ///< The id of the result to show; if there is none such, the newest.
  };

  void makeSteps();
  void greetLog();
  /// A simulation's values must not get into a real rig, so it is tried in an unnamed project.
  /// False if the user would rather stay.
  [[nodiscard]] bool makeRoomForSimulation();
  void leaveProject();
  void calibrate();
  void solveAgain();
  void takeResult(const FinishedCalibration& finished);
  void updateState();
  void explainWaiting(bool working, const QString& problem);
  /// Null if the step has none.
  [[nodiscard]] std::shared_ptr<const CalibrationRecord> shownResult();
  [[nodiscard]] QWidget* viewOf(const CalibrationRecord& result);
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
  bool searching_ = false;
  /// The Cameras step's last result, whose views can still be browsed.
  FinishedCalibration browsable_;

  SetupPanel* setup_;
  VerdictBar* verdict_;
  QStackedWidget* stack_;
  EmptyState* waiting_;
  SearchView* search_;
  CameraResultView* cameras_;
  std::array<StepViews, kCalibrationSteps.size()> steps_;
};

}  // namespace boresight::ui
