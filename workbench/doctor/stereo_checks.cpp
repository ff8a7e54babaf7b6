#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/rig/overlaps.h"
#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/corners.h"
#include "estimator/frontend/patch_search.h"
#include "estimator/frontend/track.h"
#include "workbench/doctor/checks.h"

namespace boresight {
namespace {

constexpr std::size_t kStereoFrames = 6;
constexpr std::size_t kFewestStereoMatches = 40;
/// Thresholds on the median epipolar error.
constexpr double kGoodEpipolarPx = 0.7;
constexpr double kUsableEpipolarPx = 2.0;

using PixelPair = std::pair<Vector2d, Vector2d>;

/// Matches corners by a 2D search, not along the epipolar curve. The calibration under test gives
/// only the initial guess.
void matchFreely(const Camera& first, const Camera& second, const std::array<Pyramid, 2>& images,
                 std::vector<PixelPair>& matches) {
  const Params::Frontend params = Params().frontend;
  const Pose second_from_first = second.body_from_camera.inverse() * first.body_from_camera;
  const CellGrid grid(first, 100);
  const SharedPool anchors;
  for (std::size_t cell = 0; cell < grid.count(); ++cell) {
    const std::optional<Eigen::Vector2f> corner =
        bestCorner(images[0].level(0), grid.box(cell), 10 * Pyramid::kCountsPerGreyLevel,
                   [](const Eigen::Vector2f&) { return true; });
    Track track;
    if (!corner || !track.settle(first, images[0].level(0), {*corner}, true, anchors)) continue;
    const std::optional<Warp> guess = track.seenFrom(second, second_from_first, 0.0);
    if (!guess || !insideBorder(images[1].level(0), guess->centre)) continue;
    const SearchResult result =
        searchPatch(images[0], *corner, images[1], *guess, params.pyramid_levels, params);
    if (result.fate == TrackFate::kTracked && track.matchesAnchor(images[1].level(0), result.warp))
      matches.emplace_back(corner->cast<double>(), result.warp.centre.cast<double>());
  }
}

std::vector<PixelPair> gatherMatches(const Playback& playback, std::size_t first,
                                     std::size_t second) {
  std::vector<PixelPair> matches;
  Findings reported_by_a_run;
  for (std::size_t i = 0; i < kStereoFrames; ++i) {
    const std::optional<std::size_t> frame =
        playback.lastFrameWith(second, (2 * i + 1) * playback.frameCount() / (2 * kStereoFrames));
    if (!frame) continue;
    const StampedImage a = playback.readImage(*frame, first, reported_by_a_run);
    const StampedImage b = playback.readImage(*frame, second, reported_by_a_run);
    const std::vector<Camera>& cameras = playback.rig().cameras;
    // Use only simultaneous exposures, or the rig's own motion would count as epipolar error.
    if (a.image && b.image &&
        std::abs(a.time.value() + cameras[first].time_offset - b.time.value() -
                 cameras[second].time_offset) <= 2 * kMillisecond)
      matchFreely(cameras[first], cameras[second], {Pyramid(*a.image, 6), Pyramid(*b.image, 6)},
                  matches);
  }
  return matches;
}

/// Each match's distance from the part of the epipolar curve that lies before both cameras.
std::vector<double> epipolarDistances(const Camera& first, const Camera& second,
                                      std::span<const PixelPair> matches) {
  std::vector<double> distances;
  for (const auto& [a, b] : matches) {
    Track track;
    const std::optional<Vector3d> from = first.lens.value().unproject(a);
    const std::optional<Vector3d> to = second.lens.value().unproject(b, &track.pixel_by_bearing);
    distances.push_back(from && to ? track.rangeFrom(*from, second.body_from_camera.inverse() *
                                                                first.body_from_camera)
                                   : INFINITY);
  }
  return distances;
}

double medianEpipolarPx(const Camera& first, const Camera& second,
                        std::span<const PixelPair> matches) {
  return median(epipolarDistances(first, second, matches));
}

void checkPair(const Playback& playback, std::size_t first, std::size_t second, Chart& chart,
               Examination& found) {
  // Use the cameras as the fixes for earlier pairs have left them.
  const Camera a = found.rig.cameras[found.rig.cameraNumber(playback.rig().cameras[first].name)];
  const Camera b = found.rig.cameras[found.rig.cameraNumber(playback.rig().cameras[second].name)];
  if (a.topic != playback.rig().cameras[first].topic ||
      b.topic != playback.rig().cameras[second].topic)
    return;
  const std::string pair = a.name + " and " + b.name;
  const std::vector<PixelPair> matches = gatherMatches(playback, first, second);
  if (matches.size() < kFewestStereoMatches) {
    found.add(
        {Severity::kNote, "unchecked_pair",
         fmt::format(
             "Only {} features were found in both {}, too few to check the pose between them.",
             matches.size(), pair)});
    return;
  }
  const std::vector<double> distances = epipolarDistances(a, b, matches);
  Curve& curve = chart.curves.emplace_back(pair, chart.curves.size());
  for (int percent = 0; percent <= 90; percent += 2)
    curve.points.emplace_back(percent, quantile(distances, 0.01 * percent));
  const double error_px = median(distances);
  found.stereo_fits = found.stereo_fits || error_px <= kUsableEpipolarPx;
  if (error_px <= kGoodEpipolarPx) return;

  const std::string evidence = fmt::format(
      "{} features seen by both {} lie a median of {:.1f} px from where the calibration allows",
      matches.size(), pair, error_px);
  const auto explains = [&](double other_px) {
    return other_px < std::min(kUsableEpipolarPx, error_px / 3.0);
  };
  Rig inverted{.cameras = {a, b}, .imu = {}, .overlaps = {}};
  invertCameraPoses(inverted);
  const double inverted_px = medianEpipolarPx(inverted.cameras[0], inverted.cameras[1], matches);
  const double swapped_px =
      a.imageBox() == b.imageBox() ? medianEpipolarPx(b, a, matches) : INFINITY;
  if (explains(swapped_px) && swapped_px <= inverted_px + 0.05) {
    found.add({Severity::kError, "swapped_cameras",
               fmt::format("{}, but {:.1f} px with their images exchanged. The two are swapped.",
                           evidence, swapped_px),
               RigFix{"Swap their streams", swapStreams(playback, first, second)}});
  } else if (explains(inverted_px)) {
    found.add({Severity::kError, "inverted_extrinsics",
               fmt::format("{}, but {:.1f} px with each camera's transform inverted. The "
                           "calibration gives them the wrong way round.",
                           evidence, inverted_px),
               RigFix{"Invert the transforms", invertCameraPoses}});
    found.stereo_fits = true;
  } else {
    found.add({error_px > kUsableEpipolarPx ? Severity::kError : Severity::kWarning,
               "epipolar_error",
               fmt::format("{}; a good one leaves under {} px. A camera has moved or was "
                           "refocused: calibrate again.",
                           evidence, kGoodEpipolarPx)});
  }
}

}  // namespace

void checkLengthUnit(Examination& found) {
  // No rig that flies is this wide, whereas one of 10 mm is.
  constexpr double kWidestRigM = 10.0;
  double widest_m = 0.0;
  for (const Camera& a : found.rig.cameras) {
    if (found.rig.body == BodyFrame::kImu)
      widest_m = std::max(widest_m, a.body_from_camera.translation.norm());
    for (const Camera& b : found.rig.cameras) {
      if (found.rig.places(a, b))
        widest_m = std::max(
            widest_m, (a.body_from_camera.translation - b.body_from_camera.translation).norm());
    }
  }
  if (widest_m < kWidestRigM) return;
  found.add(
      {Severity::kError, "baseline",
       fmt::format(
           "The rig's sensors are up to {:.0f} m apart. Its millimetres have been read as metres.",
           widest_m),
       RigFix{"Convert them to metres", [](Rig& rig) {
                for (Camera& camera : rig.cameras) camera.body_from_camera.translation *= 1e-3;
              }}});
}

void checkStereo(const Playback& playback, const Progress& progress, Examination& found) {
  const Rig& rig = playback.rig();
  const std::vector<Overlap> links = effectiveOverlaps(rig);
  Chart chart{"Distance from the epipolar curve, px", "% of the matches"};
  for (std::size_t i = 0; i < links.size(); ++i) {
    progress("Matching between cameras",
             static_cast<double>(i) / static_cast<double>(links.size()));
    const std::size_t first = rig.cameraNumber(links[i].parent);
    const std::size_t second = rig.cameraNumber(links[i].child);
    const Camera& a = rig.cameras[first];
    const Camera& b = rig.cameras[second];
    if (a.lens && b.lens && a.modality == b.modality && rig.places(a, b))
      checkPair(playback, first, second, chart, found);
  }
  if (!chart.curves.empty()) found.conclude({CheckName::kStereo, CheckResult::kPassed, {}, chart});
}

}  // namespace boresight
