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
#include "io/open/open_log.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/figure_view.h"

namespace boresight::ui {

/// The state that the job's thread shares with the interface thread.
struct CalibrationJob::Shared {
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

void CalibrationJob::calibrate(const std::shared_ptr<const Log>& log, const Target& target,
                               CaptureOptions options, std::optional<LensModel> model,
                               const Rig& previous) {
  start([=](Shared& shared, const Progress& progress) mutable {
    const Executor executor(0);
    options.watch = std::bind_front(&Shared::watch, &shared);
    return presentCameras(
        calibrateCameras(captureTarget(log, target, options, executor, partOf(progress, 0.0, 0.6)),
                         model, executor, partOf(progress, 0.6, 1.0)),
        previous);
  });
}

void CalibrationJob::solve(const Capture& capture, std::optional<LensModel> model,
                           const Rig& previous) {
  start([=](Shared& /*shared*/, const Progress& progress) {
    return presentCameras(solveCameras(capture, model, Executor(0), progress), previous);
  });
}

void CalibrationJob::calibrateImu(const std::shared_ptr<const Log>& log, const Target& target,
                                  CaptureOptions choice, const ImuOptions& options) {
  start([=](Shared& shared, const Progress& progress) mutable {
    choice.watch = std::bind_front(&Shared::watch, &shared);
    return presentImu(boresight::calibrateImu(log, target, choice, options, Executor(0), progress),
                      choice.rig.value_or(Rig{}));
  });
}

void CalibrationJob::calibrateNoise(const std::shared_ptr<const Log>& log, const Rig& rig,
                                    const Params& params) {
  start([=](Shared& /*shared*/, const Progress& progress) {
    return presentNoise(boresight::calibrateNoise(bindStreams(log, rig), 0.0, INFINITY, progress),
                        rig, params);
  });
}

void CalibrationJob::calibrateBaro(const std::vector<std::string>& locations, const Rig& rig) {
  start([=](Shared& /*shared*/, const Progress& progress) {
    std::vector<std::shared_ptr<const Log>> logs;
    logs.reserve(locations.size());
    for (const std::string& location : locations)
      logs.push_back(openLog(location, partOf(progress, 0.0, 0.0)));
    return presentBaro(boresight::calibrateBaro(logs, rig, {}, Executor(0), progress));
  });
}

void CalibrationJob::start(std::function<Presentation(Shared&, const Progress&)> work) {
  cancel();
  shared_ = std::make_shared<Shared>();
  background_.runLong([this, work = std::move(work),
                       shared = shared_](const Progress& progress) -> Background::Finish {
    const auto result = std::make_shared<const Presentation>(work(*shared, progress));
    return [this, result] {
      for (const Finding& finding : result->findings) logFinding("The calibration", finding);
      logInfo("The calibration has ended. " + result->verdictText());
      Q_EMIT finished(result);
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
