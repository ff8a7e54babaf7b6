#include "workbench/analysis/feature_history.h"

#include <algorithm>

#include "io/report/palette.h"

namespace boresight {
namespace {

constexpr int kPatchRadius = 12;

/// Appends the track's further observations, forwards (`step` 1) or backwards (-1). Where a preview
/// meets another run, one id may name two features, so the walk stops if the ages are not
/// consecutive.
void walk(const Playback& playback, const ReportSource& reports, std::size_t camera, int step,
          FeatureHistory& history) {
  for (std::size_t frame = history.back().frame + step; frame < playback.frameCount();
       frame += step) {
    const TrackReport known = history.back().track;
    const std::shared_ptr<const FrameReport> report = reports(frame);
    if (!report || (step > 0 ? !known.alive() : known.age == 0)) return;
    if (!report->cameras[camera].has_image) continue;
    const TrackReport* track = report->cameras[camera].find(known.id);
    if (track == nullptr || track->age != known.age + step) return;
    history.push_back({frame, playback.frameSeconds(frame), *track});
  }
}

Image cutOut(const Image& image, const Eigen::Vector2f& centre) {
  Image patch(2 * kPatchRadius + 1, 2 * kPatchRadius + 1, image.bit_depth);
  const auto index = [](float middle, int offset, int size) {
    return static_cast<int>(std::clamp<double>(
        std::round(middle) + static_cast<float>(offset - kPatchRadius), 0.0, size - 1.0));
  };
  for (int y = 0; y < patch.height; ++y) {
    for (int x = 0; x < patch.width; ++x)
      patch.row(y)[x] =
          image.row(index(centre.y(), y, image.height))[index(centre.x(), x, image.width)];
  }
  return patch;
}

Curve lifeCurve(Curve curve, const FeatureHistory& history,
                const std::function<float(const TrackReport&)>& value) {
  for (const FeatureObservation& observation : history)
    curve.points.emplace_back(observation.seconds, value(observation.track));
  return curve;
}

}  // namespace

FeatureHistory followFeature(const Playback& playback, const ReportSource& reports,
                             std::size_t camera, std::size_t frame, const Eigen::Vector2f& pixel,
                             float reach_px) {
  const std::shared_ptr<const FrameReport> report = reports(frame);
  if (!report) return {};
  const std::vector<TrackReport>& tracks = report->cameras.at(camera).tracks;
  const auto distance = [&](const TrackReport& track) { return (track.position - pixel).norm(); };
  const auto nearest = std::ranges::min_element(tracks, {}, distance);
  if (nearest == tracks.end() || distance(*nearest) > reach_px) return {};
  FeatureHistory history{{frame, playback.frameSeconds(frame), *nearest}};
  walk(playback, reports, camera, -1, history);
  std::ranges::reverse(history);
  walk(playback, reports, camera, 1, history);
  return history;
}

std::vector<TrackFate> finalFates(const Playback& playback, const ReportSource& reports,
                                  std::size_t camera, std::size_t frame, const CameraReport& now) {
  constexpr std::size_t kFurthestAhead = 600;
  std::vector<TrackFate> fates;
  std::vector<std::size_t> living;
  for (const TrackReport& track : now.tracks) {
    if (track.alive()) living.push_back(fates.size());
    fates.push_back(track.alive() ? TrackFate::kTracked : track.fate);
  }
  const std::size_t end = std::min(playback.frameCount(), frame + kFurthestAhead);
  std::uint32_t images = 0;
  while (!living.empty() && ++frame < end) {
    const std::shared_ptr<const FrameReport> report = reports(frame);
    if (!report) break;
    if (!report->cameras[camera].has_image) continue;
    ++images;
    std::erase_if(living, [&](std::size_t i) {
      const TrackReport* later = report->cameras[camera].find(now.tracks[i].id);
      if (later == nullptr || later->age != now.tracks[i].age + images) return true;
      if (!later->alive()) fates[i] = later->fate;
      return !later->alive();
    });
  }
  return fates;
}

std::vector<FeaturePatch> cutPatches(const Playback& playback, std::size_t camera,
                                     const FeatureHistory& history, std::size_t count) {
  count = std::min(count, history.size());
  std::vector<std::pair<double, Image>> cut;
  GreyRange range{65535.0F, 0.0F};
  Findings reported_by_the_replay;
  for (std::size_t i = 0; i < count; ++i) {
    const FeatureObservation& observation =
        history[i * (history.size() - 1) / std::max<std::size_t>(count - 1, 1)];
    const auto image = playback.readImage(observation.frame, camera, reported_by_the_replay).image;
    if (!image) continue;
    const auto [darkest, brightest] = std::ranges::minmax(
        cut.emplace_back(observation.seconds, cutOut(*image, observation.track.position))
            .second.pixels);
    range = {std::min<float>(range.black, darkest),
             std::max(range.white, static_cast<float>(brightest + 1))};
  }
  std::vector<FeaturePatch> patches;
  patches.reserve(cut.size());
  for (const auto& [seconds, patch] : cut)
    patches.push_back({seconds, colourise(patch, range, ThermalPalette::kWhiteHot)});
  return patches;
}

Chart featureErrorChart(const FeatureHistory& history) {
  return {"Error (px)",
          "s",
          {lifeCurve({"residual", 0}, history, &TrackReport::residual_px),
           lifeCurve({"prediction", 1}, history, [](const TrackReport& track) {
             return track.fate == TrackFate::kTracked ? (track.position - track.predicted).norm()
                                                      : NAN;
           })}};
}

Chart featureDepthChart(const FeatureHistory& history) {
  return {"Depth (m)", "s", {lifeCurve({"", 2}, history, &TrackReport::range_m)}};
}

}  // namespace boresight
