#include "calib/camera/new_pairs.h"

#include <map>

#include <fmt/core.h>

#include "calib/camera/capture_findings.h"
#include "calib/camera/clock_offset.h"
#include "calib/camera/image_visit.h"
#include "calib/camera/instants.h"
#include "calib/target/detection_cache.h"

namespace boresight {
namespace {

/// What to add to each camera's time offset. The first of each group keeps its own, and the others
/// follow from it along the links with the most views.
std::vector<Nanoseconds> findCorrections(const CameraCalibration& first, const Executor& executor,
                                         const Progress& progress) {
  std::vector<Nanoseconds> corrections(first.cameras.size(), 0);
  const double share = 1.0 / static_cast<double>(corrections.size());
  double done = 0.0;
  for (const LinkStep& step : walkLinks(corrections.size(), first.links)) {
    done += share;
    if (step.link == nullptr) continue;
    Nanoseconds offset = 0;
    if (step.link->outOfStep() || step.link->state == LinkState::kInconsistent)
      offset = findClockOffset(first, *step.link, executor, partOf(progress, done - share, done))
                   .value_or(0);
    corrections[step.camera] = corrections[step.from()] + (step.forward() ? offset : -offset);
  }
  return corrections;
}

/// Pairs the images again around that of each instant's slowest camera. Returns the views whose
/// image has changed.
std::vector<std::size_t> takeNearestImages(Capture& capture) {
  std::vector<Nanoseconds> periods;
  periods.reserve(capture.cameras.size());
  for (std::size_t camera = 0; camera < capture.cameras.size(); ++camera)
    periods.push_back(capture.streamOf(camera).usualPeriod());
  std::map<std::size_t, const View*> leaders;
  for (const View& view : capture.views) {
    const View*& leader = leaders[view.instant];
    if (leader == nullptr || periods[view.camera] > periods[leader->camera]) leader = &view;
  }
  std::vector<std::size_t> changed;
  for (std::size_t i = 0; i < capture.views.size(); ++i) {
    View& view = capture.views[i];
    const std::size_t image = nearestImage(
        capture.streamOf(view.camera).times,
        capture.timeOf(*leaders[view.instant]) - capture.cameras[view.camera].camera.time_offset);
    if (std::exchange(view.image, image) == image) continue;
    view.detection = {};
    changed.push_back(i);
  }
  return changed;
}

}  // namespace

std::optional<Capture> pairAnew(const CameraCalibration& first, const Executor& executor,
                                const Progress& progress) {
  const LogIndex& index = first.capture.log->index();
  if (!index.stamped || !std::ranges::all_of(index.cameras, &CameraStream::has_images))
    return std::nullopt;
  const std::vector<Nanoseconds> corrections =
      findCorrections(first, executor, partOf(progress, 0.0, 0.6));
  if (std::ranges::count(corrections, 0) == std::ssize(corrections)) return std::nullopt;

  Capture capture = first.capture;
  for (std::size_t i = 0; i < corrections.size(); ++i) {
    if (corrections[i] == 0) continue;
    Camera& camera = capture.cameras[i].camera;
    camera.time_offset += corrections[i];
    // The correction is coarse, and says nothing of the IMU's clock.
    camera.provenance[CameraValue::kTimeOffset] = {};
    capture.findings.push_back(
        {Severity::kNote, "clock_offset",
         fmt::format("By the board's motion, {} stamps its images {:.0f} ms {} than the cameras "
                     "that it is placed against. They were paired accordingly, and its time "
                     "offset is now {:.0f} ms. The IMU step finds that more exactly.",
                     camera.name, 1e3 * toSeconds(std::abs(corrections[i])),
                     corrections[i] > 0 ? "earlier" : "later",
                     1e3 * toSeconds(camera.time_offset))});
  }
  const std::vector<std::size_t> changed = takeNearestImages(capture);
  DetectionCache cache(capture.cache, index.name, *capture.board);
  const Progress searching = partOf(progress, 0.6, 1.0);
  visitImages(
      capture, changed, executor,
      {.work = [&](std::size_t i,
                   const Image& image) { capture.views[changed[i]].detection = cache.find(image); },
       .progress = [&](double share) { searching("Finding the target", share); }});
  cache.save();
  judgePairing(capture);
  return capture;
}

}  // namespace boresight
