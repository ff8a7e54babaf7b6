#pragma once

#include <QImage>
#include <QTimer>
#include <map>
#include <memory>

#include "calib/camera/calibration.h"
#include "calib/inertial/imu_options.h"
#include "calib/result/presentation.h"
#include "core/params/params.h"
#include "ui/session/background.h"

namespace boresight::ui {

/// What the search has found in one camera so far.
struct SearchState {
  QImage image;
  Detection detection;
  std::vector<Vector2d> corners;  ///< The corners of all views so far.
  std::size_t searched = 0;
  std::size_t found = 0;
};

/// Calibrates off the interface thread. A new job cancels the one before.
class CalibrationJob : public QObject {
  Q_OBJECT

 public:
  CalibrationJob();

  void calibrate(const std::shared_ptr<const Log>& log, const Target& target,
                 CaptureOptions options, std::optional<LensModel> model, const Rig& previous);
  /// Solves again from corners that were detected before.
  void solve(const Capture& capture, std::optional<LensModel> model, const Rig& previous);
  void calibrateImu(const std::shared_ptr<const Log>& log, const Target& target,
                    CaptureOptions choice, const ImuOptions& options);
  void calibrateNoise(const std::shared_ptr<const Log>& log, const Rig& rig, const Params& params);
  void calibrateBaro(const std::vector<std::string>& locations, const Rig& rig);
  void cancel();
  [[nodiscard]] bool running() const { return shared_ != nullptr; }

 Q_SIGNALS:
  void runningChanged();
  void progressed(const QString& stage, double share);
  void searched(std::size_t camera, const SearchState& state);
  void finished(const std::shared_ptr<const Presentation>& result);
  void failed(const QString& message);

 private:
  struct Shared;
  void start(std::function<Presentation(Shared&, const Progress&)> work);
  void stop();
  void poll();

  Background background_;
  QTimer poller_;
  std::shared_ptr<Shared> shared_;
};

}  // namespace boresight::ui
