#include "ui/calibrate/calibration_job.h"

#include <mutex>
#include <set>

#include "calib/baro/baro_calibration.h"
#include "calib/camera/camera_presentation.h"
#include "calib/camera/previews.h"
#include "calib/inertial/imu_presentation.h"
#include "calib/noise/noise_calibration.h"
#include "io/diagnostics/diagnostics.h"
#include "io/log/stream_choice.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/figure_view.h"
#include "workbench/batch/flight_presentation.h"
#include "workbench/project/moved_logs.h"

namespace boresight::ui {

/// The state that the job's thread shares with the interface thread.
struct CalibrationJob::Shared {
  CalibrationInputs inputs;  ///< Only the job's thread uses these.
  std::mutex mutex;
  std::map<std::size_t, SearchState> cameras;
  std::set<std::size_t> fresh;  ///< Cameras whose latest state is not shown yet.

  void watch(const View& view, const Image& image) {
    std::unique_lock lock(mutex);
    SearchState& state = cameras[view.camera];
    ++state.searched;
    state.found += view.usable() ? 1 : 0;
    for (const Corner& corner : view.detection.corners) state.corners.push_back(corner.pixel);
    if (fresh.contains(view.camera)) return;
    lock.unlock();
    const QImage picture = toQt(pictureOf(image));
    lock.lock();
    state.image = picture;
    state.detection = view.detection;
    fresh.insert(view.camera);
  }
};

CalibrationJob::CalibrationJob()
    : background_([this](const QString& message) {
        logError("The calibration failed: " + message.toStdString());
        stop();
        Q_EMIT failed(message);
      }) {
  connect(&poller_, &QTimer::timeout, this, &CalibrationJob::poll);
}

void CalibrationJob::calibrate(const CalibrationInputs& inputs,
                               const std::shared_ptr<const Log>& log, CaptureOptions options,
                               std::optional<LensModel> model) {
  start(inputs, [=](Shared& shared, const Progress& progress) mutable {
    const Executor executor(0);
    options.watch = std::bind_front(&Shared::watch, &shared);
    return presentCameras(calibrateCameras(captureTarget(log, inputs.board.value(), options,
                                                         executor, partOf(progress, 0.0, 0.6)),
                                           model, executor, partOf(progress, 0.6, 1.0)),
                          inputs.rig);
  });
}

void CalibrationJob::solve(const CalibrationInputs& inputs, const Capture& capture,
                           std::optional<LensModel> model) {
  start(inputs, [=](Shared& /*shared*/, const Progress& progress) {
    return presentCameras(solveCameras(capture, model, Executor(0), progress), inputs.rig);
  });
}

void CalibrationJob::calibrateImu(const CalibrationInputs& inputs,
                                  const std::shared_ptr<const Log>& log, CaptureOptions choice,
                                  const ImuOptions& options) {
  start(inputs, [=](Shared& shared, const Progress& progress) mutable {
    choice.watch = std::bind_front(&Shared::watch, &shared);
    return presentImu(
        boresight::calibrateImu(log, inputs.board.value(), choice, options, Executor(0), progress),
        inputs.rig);
  });
}

void CalibrationJob::calibrateNoise(const CalibrationInputs& inputs,
                                    const std::shared_ptr<const Log>& log, const Params& params) {
  start(inputs, [=](Shared& /*shared*/, const Progress& progress) {
    return presentNoise(
        boresight::calibrateNoise(bindStreams(log, inputs.rig), 0.0, INFINITY, progress),
        inputs.rig, params);
  });
}

void CalibrationJob::calibrateFlight(const CalibrationInputs& inputs, BatchInput open) {
  start(inputs, [=](Shared& /*shared*/, const Progress& progress) mutable {
    for (const Recording& other : std::span(inputs.recordings).subspan(1))
      open.logs.push_back(other.source.open(inputs.rig, partOf(progress, 0.0, 0.0)));
    return presentFlight(
        boresight::calibrateFlight(open, HeldOutPart::kChecked, Executor(0), progress));
  });
}

void CalibrationJob::calibrateBaro(const CalibrationInputs& inputs,
                                   const std::vector<std::filesystem::path>& folders) {
  start(inputs, [folders](Shared& shared, const Progress& progress) {
    const Progress opening = partOf(progress, 0.0, 0.0);
    std::vector<std::shared_ptr<const Log>> logs;
    for (Recording& flight : shared.inputs.recordings) {
      if (flight.missing())
        flight.source = findMovedRecording(flight, folders, opening).value_or(flight.source);
      flight.signature = signatureOf(*logs.emplace_back(flight.source.open(std::nullopt, opening)));
    }
    return presentBaro(
        boresight::calibrateBaro(logs, shared.inputs.rig, {}, Executor(0), progress));
  });
}

void CalibrationJob::start(const CalibrationInputs& inputs,
                           std::function<Presentation(Shared&, const Progress&)> work) {
  cancel();
  shared_ = std::make_shared<Shared>();
  shared_->inputs = inputs;
  background_.runLong([this, work = std::move(work),
                       shared = shared_](const Progress& progress) -> Background::Finish {
    const auto result = std::make_shared<const Presentation>(work(*shared, progress));
    const auto& [step, rig, recordings, board] = shared->inputs;
    const FinishedCalibration done{recordCalibration(step, *result, rig, recordings, board), result,
                                   shared->inputs};
    return [this, done] {
      for (const Finding& finding : done.presentation->findings)
        logFinding("The calibration", finding);
      logInfo("The calibration has ended. " + done.record->headline);
      Q_EMIT finished(done);
      stop();
    };
  });
  poller_.start(60);
  Q_EMIT progressed("Starting", 0.0);
  Q_EMIT runningChanged();
}

void CalibrationJob::cancel() {
  if (!shared_) return;
  background_.cancel();
  stop();
}

void CalibrationJob::stop() {
  poller_.stop();
  shared_.reset();
  Q_EMIT runningChanged();
}

void CalibrationJob::poll() {
  const std::shared_ptr<Shared> shared = shared_;
  if (const auto [stage, share] = background_.lastProgress(); !stage.empty())
    Q_EMIT progressed(qt(stage), share);
  const std::scoped_lock lock(shared->mutex);
  for (const std::size_t camera : std::exchange(shared->fresh, {}))
    Q_EMIT searched(camera, shared->cameras[camera]);
}

}  // namespace boresight::ui
