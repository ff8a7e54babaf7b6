#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QFrame>
#include <QGridLayout>
#include <QProgressBar>
#include <QTabBar>

#include "calib/camera/capture.h"
#include "calib/inertial/imu_options.h"
#include "ui/calibrate/flight_list.h"
#include "ui/calibrate/target_form.h"

namespace boresight::ui {

/// What to calibrate, from which recording, and the button that starts and cancels it.
class SetupPanel : public QFrame {
  Q_OBJECT

 public:
  SetupPanel(Session& session, FileActions& files);

  [[nodiscard]] CalibrationStep step() const {
    return static_cast<CalibrationStep>(steps_->currentIndex());
  }
  void setStep(CalibrationStep step) { steps_->setCurrentIndex(static_cast<int>(step)); }
  void showProgress(const QString& stage, double share);
  /// `problem` says why it is not ready, if there is a recording.
  void showState(bool running, bool ready, const QString& problem);

  [[nodiscard]] FlightList& flights() const { return *flights_; }
  [[nodiscard]] TargetForm& targetForm() const { return *target_; }
  /// The capture options for the ticked cameras, of which there may be none.
  [[nodiscard]] CaptureOptions choice(const Rig& rig) const;
  [[nodiscard]] std::optional<LensModel> model() const;
  [[nodiscard]] bool withOtherFlights() const;
  [[nodiscard]] ImuOptions imuOptions() const;

 Q_SIGNALS:
  void changed();
  void pressed();

 private:
  struct CameraRow {
    std::string name;
    QCheckBox* used;
    QCheckBox* thermal;
  };

  [[nodiscard]] QWidget* makeForm();
  [[nodiscard]] QWidget* makeFoot();
  void showStep();
  /// Lists the log's cameras under their names in the rig. Unticked cameras stay unticked if the
  /// log is the same.
  void showLog();

  Session* session_;
  FileActions* files_;
  std::shared_ptr<const Log> log_;
  std::vector<CameraRow> rows_;
  QTabBar* steps_;
  QWidget* source_part_;
  QLabel* source_;
  FlightList* flights_;
  QWidget* cameras_part_;
  QWidget* target_part_;
  QGridLayout* cameras_;
  TargetForm* target_;
  QWidget* model_row_;
  QComboBox* model_;
  QCheckBox* imu_intrinsics_;
  QCheckBox* refine_lenses_;
  QCheckBox* other_flights_;
  QPushButton* start_;
  QLabel* stage_;
  QProgressBar* progress_;
};

}  // namespace boresight::ui
