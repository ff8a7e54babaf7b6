#include "estimator/frontend/keypoint_method.h"

#include <algorithm>

#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/corners.h"
#include "estimator/frontend/orb.h"
#include "estimator/frontend/patch_search.h"

namespace boresight {

namespace {

/// The factor on the search radius for a feature whose motion or range is unknown.
constexpr float kVagueWidening = 4.0F;
/// If a smaller fraction of the tracks is matched near their predictions, all keypoints are
/// searched instead.
constexpr double kLeastFoundShare = 0.25;

std::vector<std::size_t> keypointsNear(std::span<const Keypoint> keypoints,
                                       const Eigen::Vector2f& pixel, float radius_px) {
  std::vector<std::size_t> numbers;
  for (std::size_t i = 0; i < keypoints.size(); ++i) {
    if ((keypoints[i].pixel - pixel).squaredNorm() < radius_px * radius_px) numbers.push_back(i);
  }
  return numbers;
}

/// For each track, its keypoint in the next image, if it has one.
std::vector<const Keypoint*> pairWithKeypoints(const KeypointMethod& method,
                                               const CameraTracks& state,
                                               std::span<const std::optional<Warp>> guesses,
                                               const CameraPrediction& prediction,
                                               const Params& params, CameraReport& report) {
  const bool moves_as_known =
      state.isPredicted(prediction, params.frontend) && prediction.has_translation;
  const auto pair_up = [&](bool guided) {
    std::vector<KeypointQuery> queries;
    std::vector<std::size_t> askers;
    for (std::size_t i = 0; i < state.tracks.size(); ++i) {
      const Keypoint* last = state.tracks[i].keypoint.get();
      const std::optional<Warp>& guess = guesses[i];
      // A track started by another front end or network has no comparable descriptor.
      if (!guess || last == nullptr || state.keypoints.empty() ||
          last->embedding.size() != state.keypoints.front().embedding.size())
        continue;
      const float radius_px =
          static_cast<float>(params.matching.window_px) *
          (moves_as_known && state.tracks[i].inverse_range ? 1.0F : kVagueWidening);
      queries.push_back({last, guided ? keypointsNear(state.keypoints, guess->centre, radius_px)
                                      : everyKeypoint(state.keypoints)});
      askers.push_back(i);
    }
    const std::vector<const Keypoint*> answers = method.findPartners(
        {queries, *state.camera, state.keypoints, *state.camera}, params, report);
    std::vector<const Keypoint*> partners(state.tracks.size(), nullptr);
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

std::uint32_t candidateCount(const KeypointSearch& search) {
  std::size_t count = 0;
  for (const KeypointQuery& query : search.queries) count += query.candidates.size();
  return static_cast<std::uint32_t>(count);
}

}  // namespace

void KeypointMethod::follow(CameraTracks& state, const CameraPrediction& prediction,
                            double typical_inverse_range, const TrackingContext& context) const {
  const Params& params = context.params;
  CameraReport& report = context.report;
  report.keypoints = static_cast<std::uint32_t>(state.keypoints.size());
  std::vector<std::optional<Warp>> guesses;
  guesses.reserve(state.tracks.size());
  for (const Track& track : state.tracks)
    guesses.push_back(state.expect(track, prediction, typical_inverse_range, params.frontend));
  const std::vector<const Keypoint*> partners =
      pairWithKeypoints(*this, state, guesses, prediction, params, report);

  context.executor.forEach(state.tracks.size(), [&](std::size_t i) {
    Track& track = state.tracks[i];
    const Eigen::Vector2f before = track.warp.centre;
    const Warp guess = guesses[i].value_or(Warp{before});
    TrackFate fate = TrackFate::kTracked;
    if (partners[i] == nullptr ||
        !track.settleAt(*state.camera, state.last, state.next, *partners[i], guess, params.frontend,
                        state.anchors)) {
      track.warp = {guess.centre, guess.linear * track.warp.linear};
      fate = std::cmp_less(track.missed++, params.matching.patience) ? TrackFate::kMissed
                                                                     : TrackFate::kNoMatch;
      if (!guesses[i] || !insideBorder(state.next.level(0), guess.centre) ||
          !track.aim(*state.camera))
        fate = TrackFate::kLeftImage;
    }
    track.last_step = track.warp.centre - before;
    report.tracks[i] = {track.id, ++track.age, guess.centre, track.warp.centre, fate};
  });
}

// Takes the keypoint with the highest Shi-Tomasi score in each empty cell, strongest cells first.
void KeypointMethod::detect(CameraTracks& state, const DetectionRequest& request,
                            const TrackingContext& context) const {
  const std::optional<Box>& excluded = request.excluded;
  const Params& params = context.params;
  CellGrid grid(*state.camera, params.frontend.features);
  for (const Track& track : state.tracks) grid.place(track.warp.centre);
  state.resting_until.resize(grid.count(), 0);
  const Image& image = state.last.level(0);

  std::vector<const Keypoint*> best(grid.count(), nullptr);
  std::vector<float> strengths(grid.count(), 0.0F);
  for (const Keypoint& keypoint : state.keypoints) {
    const Eigen::Vector2f& pixel = keypoint.pixel;
    if (!insideBorder(image, pixel) || (excluded && excluded->contains(pixel.x(), pixel.y())))
      continue;
    const std::size_t cell = grid.cellAt(pixel);
    if (!grid.isEmpty(cell) || !grid.hasRoomAt(pixel) || state.isMasked(pixel) ||
        state.outlier_map.excludes(*state.camera, pixel))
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
  for (std::size_t i = 0; i < cells.size() && found.size() < request.plan.most_new; ++i) {
    const Keypoint& keypoint = *best[cells[i]];
    if (Track track; grid.hasRoomAt(keypoint.pixel) &&
                     track.settleAt(*state.camera, state.last, state.last, keypoint, {},
                                    params.frontend, state.anchors) &&
                     state.passesGradient(track, params.gates, request.next_id, context.report) &&
                     grid.place(keypoint.pixel)) {
      track.id = request.next_id++;
      found.emplace_back(std::move(track));
    }
  }
  state.add(found, TrackFate::kDetected, context.report);
}

bool KeypointMethod::isDueForMatch(const Track& track, std::uint32_t unmatched_images) const {
  return unmatched_images > 0 && track.keypoint && track.missed == 0;
}

void KeypointMethod::match(const CameraPair& pair, std::span<const Track* const> wanted,
                           const TrackingContext& context,
                           std::span<std::optional<Track>> matches) const {
  matchKeypointsAcross(
      pair, wanted, context.params,
      [&](const KeypointSearch& search) {
        return findPartners(search, context.params, context.report);
      },
      matches);
}

std::vector<Keypoint> OrbMethod::findKeypoints(const Pyramid& image, const Params& params) const {
  return findOrb(image, params);
}

std::vector<const Keypoint*> OrbMethod::findPartners(const KeypointSearch& search,
                                                     const Params& params,
                                                     CameraReport& report) const {
  report.comparisons += candidateCount(search);
  return matchBits(search.queries, search.keypoints, params.orb);
}

std::vector<Keypoint> LearnedMethod::findKeypoints(const Pyramid& image,
                                                   const Params& params) const {
  return params.keypoint_network->find(image.level(0), params.matching.keypoints,
                                       static_cast<float>(params.learned.min_score));
}

std::vector<const Keypoint*> LearnedMethod::findPartners(const KeypointSearch& search,
                                                         const Params& params,
                                                         CameraReport& report) const {
  // A matching network looks at every pair, whatever the candidates.
  report.comparisons +=
      params.matching_network
          ? static_cast<std::uint32_t>(search.queries.size() * search.keypoints.size())
          : candidateCount(search);
  return matchEmbeddings(search, params);
}

}  // namespace boresight
