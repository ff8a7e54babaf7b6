#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "calib/result/verdict.h"
#include "calib/target/detection.h"
#include "core/base/executor.h"
#include "core/base/progress.h"
#include "io/log/log.h"

namespace boresight {

/// One camera's image at one instant.
struct View {
  std::size_t camera = 0;
  std::size_t image = 0;
  std::size_t instant = 0;
  Detection detection;
  bool excluded = false;  ///< By the user.

  [[nodiscard]] bool usable() const { return !excluded && !detection.corners.empty(); }
};

struct CapturedCamera {
  Camera camera;  ///< Without a lens.
  std::size_t stream = 0;
  std::optional<Camera> known =
      {};                    ///< As given by the options' rig or else the log, if that has a lens.
  std::size_t searched = 0;  ///< How many images were searched.
  std::size_t found = 0;     ///< How many of those show the board.
};

/// The factor by which thresholds in pixels grow for images with a diagonal over 1000 pixels.
[[nodiscard]] inline double pixelUnit(const Camera& camera) {
  return std::max(1.0, std::hypot(camera.width, camera.height) / 1000.0);
}

/// What a recording shows of a target.
struct Capture {
  std::shared_ptr<const Log> log;
  std::shared_ptr<const Board> board;
  std::vector<CapturedCamera> cameras;
  /// The views of the chosen instants in order, including those in which no board was found.
  std::vector<View> views;
  Findings findings;
  std::filesystem::path cache = {};  ///< The folder that keeps detections; empty for none.

  [[nodiscard]] const CameraStream& streamOf(std::size_t camera) const {
    return log->index().cameras[cameras[camera].stream];
  }
  /// The view's timestamp plus its camera's time offset.
  [[nodiscard]] Nanoseconds timeOf(const View& view) const {
    return streamOf(view.camera).times[view.image] + cameras[view.camera].camera.time_offset;
  }
  [[nodiscard]] Image readImage(const View& view) const {
    return log->readImage(cameras[view.camera].stream, view.image);
  }
  [[nodiscard]] std::string nameOf(const View& view) const {
    return log->imageName(cameras[view.camera].stream, view.image);
  }
};

struct CaptureOptions {
  /// What is known beforehand: the cameras' names, modalities and time offsets.
  std::optional<Rig> rig = {};
  std::vector<std::string> cameras = {};  ///< Empty for all.
  std::vector<std::string> thermal = {};
  std::vector<std::string> visual = {};  ///< For 16-bit cameras, which count as thermal otherwise.
  double from_s = 0.0;
  double to_s = INFINITY;
  /// For tracking motion: keeps up to about 30 images a second, and refines their corners with the
  /// known lens.
  bool continuous = false;
  std::filesystem::path cache = {};  ///< Empty for none.
  /// Called with each view once it is searched, on the calling thread.
  std::function<void(const View&, const Image&)> watch = {};
};

/// The cameras that the options choose. Throws an Error for a name that the log lacks.
[[nodiscard]] std::vector<CapturedCamera> chooseCameras(const Log& log,
                                                        const CaptureOptions& options);

/// Searches a recording for the target, and thins a long one to its most informative views.
[[nodiscard]] Capture captureTarget(const std::shared_ptr<const Log>& log, const Target& target,
                                    const CaptureOptions& options, const Executor& executor,
                                    const Progress& progress);

}  // namespace boresight
