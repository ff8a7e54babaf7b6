#pragma once

#include <QImage>
#include <QTimer>
#include <map>
#include <memory>

#include "calib/camera/calibration.h"
#include "calib/inertial/imu_options.h"
#include "core/params/params.h"
#include "ui/session/background.h"
#include "workbench/batch/batch_input.h"
#include "workbench/project/calibration_record.h"

namespace boresight::ui {

/// What the search has found in one camera so far.
struct SearchState {
  QImage image;
  Detection detection;
  std::vector<Vector2d> corners;  ///< The corners of all views so far.
  std::size_t searched = 0;
  std::size_t found = 0;
};

/// What a calibration starts from.
struct CalibrationInputs {
  CalibrationStep step = CalibrationStep::kCameras;
  Rig rig;
  std::vector<Recording> recordings;
  std::optional<Target> board = {};
};

/// A result as the project keeps it, and with all that only a fresh one has.
struct FinishedCalibration {
  std::shared_ptr<const CalibrationRecord> record;
  std::shared_ptr<const Presentation> presentation;
  CalibrationInputs inputs;  ///< The barometer's flights are as they were found.
};

/// Calibrates off the interface thread. A new job cancels the one before.
class CalibrationJob : public QObject {
  Q_OBJECT

 public:
  CalibrationJob();

  void calibrate(const CalibrationInputs& inputs, const std::shared_ptr<const Log>& log,
                 CaptureOptions options, std::optional<LensModel> model);
  /// Solves again from corners that were detected before.
  void solve(const CalibrationInputs& inputs, const Capture& capture,
             std::optional<LensModel> model);
  void calibrateImu(const CalibrationInputs& inputs, const std::shared_ptr<const Log>& log,
                    CaptureOptions choice, const ImuOptions& options);
  void calibrateNoise(const CalibrationInputs& inputs, const std::shared_ptr<const Log>& log,
                      const Params& params);
  /// `open` holds the first recording's log. The others are opened.
  void calibrateFlight(const CalibrationInputs& inputs, BatchInput open);
  /// A flight that has moved is looked for in the folders.
  void calibrateBaro(const CalibrationInputs& inputs,
                     const std::vector<std::filesystem::path>& folders);
  void cancel();
  [[nodiscard]] bool running() const { return shared_ != nullptr; }

 Q_SIGNALS:
  void runningChanged();
  void progressed(const QString& stage, double share);
  void searched(std::size_t camera, const SearchState& state);
  void finished(const FinishedCalibration& result);
  void failed(const QString& message);

 private:
  struct Shared;
  void start(const CalibrationInputs& inputs,
             std::function<Presentation(Shared&, const Progress&)> work);
  void stop();
  void poll();

  Background background_;
  QTimer poller_;
  std::shared_ptr<Shared> shared_;
};

}  // namespace boresight::ui
