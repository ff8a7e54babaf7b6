// How a CameraTracker works from keypoints, for the descriptor and the learned front end.

#include <algorithm>
#include <utility>

#include "estimator/frontend/camera_tracker.h"
#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/corners.h"
#include "estimator/frontend/keypoint_matching.h"
#include "estimator/frontend/orb.h"

namespace boresight {
namespace {

/// Of the search radius, for a feature whose motion or range is not known.
constexpr float kVagueWidening = 4.0F;
/// If fewer of the tracks are found near their predictions, those were wrong.
constexpr double kLeastFoundShare = 0.25;

std::vector<std::size_t> keypointsNear(std::span<const Keypoint> keypoints,
                                       const Eigen::Vector2f& pixel, float radius_px) {
  std::vector<std::size_t> numbers;
  for (std::size_t i = 0; i < keypoints.size(); ++i) {
    if ((keypoints[i].pixel - pixel).squaredNorm() < radius_px * radius_px) numbers.push_back(i);
  }
  return numbers;
}

}  // namespace

void CameraTracker::findKeypoints(const Params& params) {
  keypoints_.clear();
  if (passed_over_ || params.stages.frontend == FrontendKind::kPatches) return;
  keypoints_ = params.stages.frontend == FrontendKind::kLearned
                   ? params.keypoint_network->find(next_.level(0), params.matching.keypoints,
                                                   static_cast<float>(params.learned.min_score))
                   : findOrb(next_, params);
}

std::vector<const Keypoint*> CameraTracker::pairWithKeypoints(
    std::span<const std::optional<Warp>> guesses, const CameraPrediction& prediction,
    const Params& params, CameraReport& report) const {
  const bool moves_as_known =
      isPredicted(prediction, params.frontend) && prediction.has_translation;
  const auto pair_up = [&](bool guided) {
    std::vector<KeypointQuery> queries;
    std::vector<std::size_t> askers;
    for (std::size_t i = 0; i < tracks_.size(); ++i) {
      const Keypoint* last = tracks_[i].keypoint.get();
      const std::optional<Warp>& guess = guesses[i];
      // One that another front end or network began has nothing to be compared by.
      if (!guess || last == nullptr || keypoints_.empty() ||
          last->embedding.size() != keypoints_.front().embedding.size())
        continue;
      const float radius_px = static_cast<float>(params.matching.window_px) *
                              (moves_as_known && tracks_[i].inverse_range ? 1.0F : kVagueWidening);
      queries.push_back({last, guided ? keypointsNear(keypoints_, guess->centre, radius_px)
                                      : everyKeypoint(keypoints_)});
      askers.push_back(i);
    }
    const std::vector<const Keypoint*> answers =
        matchKeypoints(queries, *camera_, keypoints_, *camera_, params, report);
    std::vector<const Keypoint*> partners(tracks_.size(), nullptr);
    for (std::size_t i = 0; i < askers.size(); ++i) partners[askers[i]] = answers[i];
    return partners;
  };
  std::vector<const Keypoint*> partners = pair_up(params.matching.guided);
  const auto unpaired = static_cast<double>(std::ranges::count(partners, nullptr));
  if (params.matching.guided &&
      unpaired > (1.0 - kLeastFoundShare) * static_cast<double>(partners.size()))
    return pair_up(false);
  return partners;
}

void CameraTracker::followKeypoints(const CameraPrediction& prediction, double mean_inverse_range,
                                    const Params& params, const Executor& executor,
                                    CameraReport& report) {
  report.keypoints = static_cast<std::uint32_t>(keypoints_.size());
  std::vector<std::optional<Warp>> guesses;
  guesses.reserve(tracks_.size());
  for (const Track& track : tracks_)
    guesses.push_back(expect(track, prediction, mean_inverse_range, params.frontend));
  const std::vector<const Keypoint*> partners =
      pairWithKeypoints(guesses, prediction, params, report);

  executor.forEach(tracks_.size(), [&](std::size_t i) {
    Track& track = tracks_[i];
    const Eigen::Vector2f before = track.warp.centre;
    const Warp guess = guesses[i].value_or(Warp{before});
    TrackFate fate = TrackFate::kTracked;
    if (partners[i] == nullptr ||
        !track.settleAt(*camera_, last_, next_, *partners[i], guess, params.frontend, anchors_)) {
      track.warp = {guess.centre, guess.linear * track.warp.linear};
      fate = std::cmp_less(track.missed++, params.matching.patience) ? TrackFate::kMissed
                                                                     : TrackFate::kNoMatch;
      if (!guesses[i] || !insideBorder(next_.level(0), guess.centre) || !track.aim(*camera_))
        fate = TrackFate::kLeftImage;
    }
    track.last_step = track.warp.centre - before;
    report.tracks[i] = {track.id, ++track.age, guess.centre, track.warp.centre, fate};
  });
}

void CameraTracker::adoptKeypoints(const std::optional<Box>& excluded, const DetectionPlan& plan,
                                   const Params& params, TrackId& next_id, CameraReport& report) {
  CellGrid grid(*camera_, params.frontend.features);
  for (const Track& track : tracks_) grid.place(track.warp.centre);
  resting_until_.resize(grid.count(), 0);
  const Image& image = last_.level(0);

  std::vector<const Keypoint*> best(grid.count(), nullptr);
  std::vector<float> strengths(grid.count(), 0.0F);
  for (const Keypoint& keypoint : keypoints_) {
    const Eigen::Vector2f& pixel = keypoint.pixel;
    if (!insideBorder(image, pixel) || (excluded && excluded->contains(pixel.x(), pixel.y())))
      continue;
    const std::size_t cell = grid.cellAt(pixel);
    if (!grid.isEmpty(cell) || !grid.hasRoomAt(pixel) || isMasked(pixel) ||
        distrust_.shuns(*camera_, pixel))
      continue;
    const Eigen::Vector2i whole = pixel.array().round().cast<int>();
    if (const float strength = cornerStrength(image, whole.x(), whole.y());
        strength > strengths[cell])
      std::tie(strengths[cell], best[cell]) = std::pair(strength, &keypoint);
  }
  std::vector<std::size_t> cells;
  for (std::size_t cell = 0; cell < grid.count(); ++cell) {
    if (best[cell] != nullptr) cells.push_back(cell);
  }
  std::ranges::stable_sort(cells, std::greater(),
                           [&](std::size_t cell) { return strengths[cell]; });

  std::vector<std::optional<Track>> found;
  for (std::size_t i = 0; i < cells.size() && found.size() < plan.most_new; ++i) {
    const Keypoint& keypoint = *best[cells[i]];
    if (Track track;
        grid.hasRoomAt(keypoint.pixel) &&
        track.settleAt(*camera_, last_, last_, keypoint, {}, params.frontend, anchors_) &&
        passesGradient(track, params.gates, next_id, report) && grid.place(keypoint.pixel)) {
      track.id = next_id++;
      found.emplace_back(std::move(track));
    }
  }
  add(found, TrackFate::kDetected, report);
}

}  // namespace boresight
