#include "estimator/frontend/patch_method.h"

#include "estimator/frontend/corner_detection.h"
#include "estimator/frontend/patch_search.h"

namespace boresight {

namespace {

/// A feature of known range is predicted to within a pixel or two.
constexpr int kTopLevelWhenPredicted = 1;
/// A feature that the child does not have is looked for again after this many images.
constexpr std::uint32_t kImagesBetweenMatches = 8;

/// Searches down from `near_level`, if that is given, and then from the top of the pyramid.
SearchResult searchTrack(const CameraTracks& state, const Track& track, const Warp& guess,
                         std::optional<int> near_level, const Params::Frontend& params) {
  const int working_level = state.workingLevel(params);
  SearchResult result;
  const auto attempt = [&](int top_level, int bottom_level) {
    if (result.fate == TrackFate::kTracked || result.fate == TrackFate::kLeftImage) return;
    result = searchPatch(state.last, track.warp.centre, state.next, guess, top_level, params,
                         bottom_level);
  };
  if (near_level) attempt(*near_level, working_level);
  attempt(params.pyramid_levels, working_level);
  if (working_level == 0) return result;

  // Blurred patches fail the backward check by chance, so a close match to the first-view patch
  // overrides it.
  const auto rescue = [&] {
    if (result.fate == TrackFate::kBackwardCheck &&
        track.matchesAnchor(state.next.level(0), result.warp))
      result.fate = TrackFate::kTracked;
  };
  rescue();
  attempt(kTopLevelWhenPredicted, 0);
  rescue();
  return result;
}

TrackReport followPatch(const CameraTracks& state, Track& track, const CameraPrediction& prediction,
                        double typical_inverse_range, const Params::Frontend& params) {
  ++track.age;
  track.keypoint.reset();
  const bool predicted = state.isPredicted(prediction, params);
  const std::optional<Warp> guess = state.expect(track, prediction, typical_inverse_range, params);
  std::optional<int> near_level;
  if (predicted && prediction.has_translation && track.inverse_range)
    near_level = kTopLevelWhenPredicted;
  if (!predicted && params.imu_prediction && track.age > 1) near_level = kTopLevelWhenPredicted + 1;
  if (!guess)
    return {track.id, track.age, track.warp.centre, track.warp.centre, TrackFate::kLeftImage};

  const Vector3d bearing_before = track.bearing;
  const double share_before = track.readout_share;
  SearchResult result = searchTrack(state, track, *guess, near_level, params);
  track.last_step = result.warp.centre - track.warp.centre;
  if (result.fate == TrackFate::kTracked &&
      !track.settle(*state.camera, state.next.level(0), result.warp, params.first_view_patches,
                    state.anchors)) {
    result.fate = TrackFate::kLeftImage;
  }
  if (result.fate == TrackFate::kTracked && predicted && prediction.has_translation &&
      !track.inverse_range) {
    track.rangeFrom(bearing_before, prediction.betweenRows(track.readout_share, share_before));
  }
  return {track.id, track.age, guess->centre,
          result.fate == TrackFate::kTracked ? track.warp.centre : guess->centre, result.fate};
}

}  // namespace

std::vector<Keypoint> PatchMethod::findKeypoints(const Pyramid& /*image*/,
                                                 const Params& /*params*/) const {
  return {};
}

void PatchMethod::follow(CameraTracks& state, const CameraPrediction& prediction,
                         double typical_inverse_range, const TrackingContext& context) const {
  context.executor.forEach(state.tracks.size(), [&](std::size_t i) {
    context.report.tracks[i] = followPatch(state, state.tracks[i], prediction,
                                           typical_inverse_range, context.params.frontend);
  });
}

void PatchMethod::detect(CameraTracks& state, const DetectionRequest& request,
                         const TrackingContext& context) const {
  if (request.plan.most_new > 0) fillCells(state, request, context);
  if (context.params.gates.centre_feature && !request.excluded)
    keepCentreFilled(state, context.params, request.next_id, context.report);
}

bool PatchMethod::isDueForMatch(const Track& track, std::uint32_t unmatched_images) const {
  return track.age % kImagesBetweenMatches < unmatched_images;
}

void PatchMethod::match(const CameraPair& pair, std::span<const Track* const> wanted,
                        const TrackingContext& context,
                        std::span<std::optional<Track>> matches) const {
  context.executor.forEach(wanted.size(), [&](std::size_t i) {
    matches[i] = matchAcross(pair, *wanted[i], context.params.frontend);
  });
}

}  // namespace boresight
