#include "calib/camera/capture.h"

#include <fmt/core.h>

#include "calib/camera/capture_findings.h"
#include "calib/camera/image_visit.h"
#include "calib/camera/instants.h"
#include "calib/camera/second_look.h"
#include "calib/camera/thinning.h"
#include "calib/target/detection_cache.h"
#include "calib/target/placement.h"
#include "calib/target/survey.h"
#include "core/rig/overlay.h"
#include "core/rig/sources.h"

namespace boresight {
namespace {

ImageSample sampleOf(const Capture& capture) {
  constexpr std::size_t kMostSampled = 24;
  const std::size_t count = std::min(kMostSampled, capture.views.size());
  return {
      count, [&capture](std::size_t number) -> std::optional<Image> {
        // A golden-ratio sequence spreads any number of samples evenly.
        const double share = std::fmod(0.5 + std::numbers::phi * static_cast<double>(number), 1.0);
        const std::size_t views = capture.views.size();
        try {
          return capture.readImage(
              capture.views[views <= kMostSampled
                                ? number
                                : static_cast<std::size_t>(share * static_cast<double>(views))]);
        } catch (const Error&) {
          return std::nullopt;  // The search reports it.
        }
      }};
}

/// Fills the views of cameras that have corners in place of images, and returns the others.
std::vector<std::size_t> takeListedCorners(Capture& capture) {
  const LogIndex& index = capture.log->index();
  const auto points = static_cast<int>(capture.board->points().size());
  std::vector<std::size_t> others;
  for (std::size_t i = 0; i < capture.views.size(); ++i) {
    View& view = capture.views[i];
    const CapturedCamera& camera = capture.cameras[view.camera];
    if (index.cameras[camera.stream].has_images) {
      others.push_back(i);
      continue;
    }
    std::vector<Corner> corners = capture.log->readCorners(camera.stream, view.image);
    if (!corners.empty() && corners.back().id >= points) {
      throw Error({index.name},
                  fmt::format("{} lists corner {}, but the {} has only 0 to {}", camera.camera.name,
                              corners.back().id, capture.board->target().title(), points - 1),
                  "Correct the target");
    }
    if (corners.size() >= leastCorners(*capture.board)) view.detection.corners = std::move(corners);
  }
  return others;
}

/// Returns why each image that was skipped could not be read.
std::vector<std::string> searchViews(Capture& capture, const CaptureOptions& options,
                                     const Executor& executor, const Progress& progress) {
  DetectionCache cache(capture.cache, capture.log->index().name, *capture.board);
  const Detector detector(*capture.board);
  const std::vector<std::size_t> numbers = takeListedCorners(capture);
  std::vector<std::string> failures =
      visitImages(capture, numbers, executor,
                  {.work =
                       [&](std::size_t i, const Image& image) {
                         View& view = capture.views[numbers[i]];
                         view.detection = cache.find(image);
                         const std::optional<Camera>& known = capture.cameras[view.camera].known;
                         if (options.continuous && known)
                           view.detection = lookCloser(detector, *capture.board,
                                                       known->lens.value(), image, view.detection);
                       },
                   .after =
                       [&](std::size_t i, const Image& image) {
                         if (options.watch) options.watch(capture.views[numbers[i]], image);
                       },
                   .progress = [&](double share) { progress("Finding the target", share); }});
  if (!numbers.empty()) cache.save();

  std::vector<View> readable;
  std::vector<bool> failed(capture.views.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) failed[numbers[i]] = !failures[i].empty();
  for (std::size_t i = 0; i < capture.views.size(); ++i) {
    if (failed[i]) continue;
    const View& view = readable.emplace_back(std::move(capture.views[i]));
    ++capture.cameras[view.camera].searched;
    capture.cameras[view.camera].found += view.usable() ? 1 : 0;
  }
  capture.views = std::move(readable);
  std::erase(failures, "");
  return failures;
}

/// Numbers each view of a symmetric board consistently with the one before it, so that the corner
/// order never flips while the board rotates.
void keepOrder(Capture& capture) {
  std::vector<Vector2d> ways(capture.cameras.size(), Vector2d::UnitX());
  for (View& view : capture.views) {
    if (!view.usable()) continue;
    view.detection = orientedAlong(*capture.board, view.detection, 1, ways[view.camera]);
    ways[view.camera] = xAxisInImage(*capture.board, view.detection);
  }
}

}  // namespace

std::vector<CapturedCamera> chooseCameras(const Log& log, const CaptureOptions& options) {
  const LogIndex& index = log.index();
  index.requireCameras("Name a recording of the target");
  const Rig known = options.rig.value_or(Rig{});

  const auto bound = matchCameras(known.cameras, index.rig.cameras);
  Rig rig = index.rig;
  rig.overlaps.reset();
  std::vector<Camera> calibrated = rig.cameras;
  for (std::size_t i = 0; i < bound.size(); ++i) {
    if (!bound[i]) continue;
    Camera& camera = rig.cameras[*bound[i]];
    if (known.cameras[i].lens || !index.cameras[*bound[i]].has_images)
      calibrated[*bound[i]] = known.cameras[i];
    if (known.cameras[i].name != camera.name && rig.findCamera(known.cameras[i].name)) continue;
    camera.name = known.cameras[i].name;
    if (!known.cameras[i].topic.empty()) camera.topic = known.cameras[i].topic;
    camera.time_offset = known.cameras[i].time_offset;
    copyProvenance(known.cameras[i], camera, std::array{CameraValue::kTimeOffset});
    if (known.states_modality) camera.modality = known.cameras[i].modality;
  }
  for (const std::string& name : options.thermal)
    rig.cameras[rig.cameraNumber(name)].modality = Modality::kThermal;
  for (const std::string& name : options.visual)
    rig.cameras[rig.cameraNumber(name)].modality = Modality::kVisual;
  for (const std::string& name : options.cameras) std::ignore = rig.cameraNumber(name);
  std::vector<CapturedCamera> cameras;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    Camera camera = rig.cameras[i];
    camera.lens.reset();
    copyProvenance({}, camera, kLensValues);
    copyProvenance({}, camera, kPoseValues);
    const CameraStream& stream = index.cameras[i];
    camera.width = stream.has_images ? stream.width : calibrated[i].width;
    camera.height = stream.has_images ? stream.height : calibrated[i].height;
    if (options.cameras.empty() || std::ranges::count(options.cameras, camera.name) > 0)
      cameras.push_back(
          {camera, i, calibrated[i].lens ? std::optional(calibrated[i]) : std::nullopt});
  }
  return cameras;
}

Capture captureTarget(const std::shared_ptr<const Log>& log, const Target& target,
                      const CaptureOptions& options, const Executor& executor,
                      const Progress& progress) {
  Capture capture{
      log, std::make_shared<Board>(target), chooseCameras(*log, options), {}, {}, options.cache};
  capture.views = (options.continuous ? chooseContinuously : chooseInstants)(
      log->index(), capture.cameras, options.from_s, options.to_s);
  const Progress report = partOf(progress, 0.0, 1.0);
  report("Finding the target", 0.0);
  const bool has_images = log->index().hasImages();
  if (target.coded() && has_images) {
    capture.board = std::make_shared<Board>(
        surveyTarget(target, sampleOf(capture), executor, capture.findings));
  }
  if (verdictOf(capture.findings) == Verdict::kFailed) {
    capture.views.clear();
    return capture;
  }
  const std::vector<std::string> failures = searchViews(capture, options, executor, report);
  if (!target.coded() && has_images && std::ranges::none_of(capture.views, &View::usable))
    std::ignore = surveyTarget(target, sampleOf(capture), executor, capture.findings);
  judgeCapture(capture, failures);
  if (!options.continuous) judgePairing(capture);
  if (!target.coded()) keepOrder(capture);
  if (!options.continuous) thinViews(capture);
  return capture;
}

}  // namespace boresight
