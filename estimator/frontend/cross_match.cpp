#include "estimator/frontend/cross_match.h"

#include <algorithm>
#include <vector>

#include "core/base/local_vector.h"
#include "estimator/frontend/patch_search.h"

namespace boresight {
namespace {

constexpr int kScanLevel = 2;
constexpr std::size_t kMostScanSteps = 256;
constexpr float kLeastScanCorrelation = 0.6F;
/// Ratio test: 1 - correlation of the best match must be under this fraction of that of every other
/// peak.
constexpr float kAmbiguity = 0.7F;

struct ScanStep {
  Warp warp;
  float correlation;
};

/// Correlates a coarse patch along the epipolar curve, a pixel of that level at a time.
std::optional<Warp> scanCurve(const CameraPair& pair, const Track& track, double min_depth_m) {
  const int level =
      std::min({kScanLevel, pair.parent_image.topLevel(), pair.child_image.topLevel()});
  const auto scale = static_cast<float>(1U << static_cast<unsigned>(level));
  const SearchPatch patch(pair.parent_image.level(level), track.warp.centre / scale);
  const double nearest = track.inverse_range
                             ? std::min(1.5 * *track.inverse_range + 0.05, 1.0 / min_depth_m)
                             : 1.0 / min_depth_m;
  const Pose child_from_parent = pair.towardsChild(track);
  const double stride = scale / (track.pixel_by_bearing.row(0).norm() *
                                 std::max(child_from_parent.translation.norm(), 1e-6));
  LocalVector<ScanStep, kMostScanSteps> steps;
  double inverse_range = std::min(0.6 * track.inverse_range.value_or(0.0), nearest);
  for (std::size_t count = 0; count < kMostScanSteps && inverse_range <= nearest; ++count) {
    const std::optional<Warp> warp = track.seenFrom(pair.child, child_from_parent, inverse_range);
    if (warp && pair.overlap.child_box.contains(warp->centre.x(), warp->centre.y())) {
      steps.push_back({*warp, patch.correlate(pair.child_image.level(level),
                                              {warp->centre / scale, warp->linear})});
    }
    inverse_range += stride;
  }
  const auto best = std::ranges::max_element(steps, {}, &ScanStep::correlation);
  if (best == steps.end() || best->correlation < kLeastScanCorrelation) return std::nullopt;
  for (auto step = steps.begin(); step != steps.end(); ++step) {
    const bool peak = (step == steps.begin() || step->correlation >= (step - 1)->correlation) &&
                      (step + 1 == steps.end() || step->correlation >= (step + 1)->correlation);
    if (peak && std::abs(step - best) > 1 &&
        1.0F - best->correlation > kAmbiguity * (1.0F - step->correlation))
      return std::nullopt;
  }
  return best->warp;
}

Warp sameSpotOfBox(const Overlap& overlap, const Eigen::Vector2f& pixel) {
  const auto corner = [](const Box& box) {
    return Eigen::Array2i(box.x, box.y).cast<float>().eval();
  };
  const auto size = [](const Box& box) {
    return Eigen::Array2i(box.width, box.height).cast<float>().eval();
  };
  const Eigen::Array2f scale = size(overlap.child_box) / size(overlap.parent_box);
  return {corner(overlap.child_box) + scale * (pixel.array() - corner(overlap.parent_box)),
          scale.matrix().asDiagonal()};
}

/// The least-squares inverse range at which the child would see the track along `bearing`.
double inverseRangeAt(const Pose& child_from_parent, const Track& track, const Vector3d& bearing) {
  const Vector3d slope = bearing.cross(child_from_parent.translation);
  return -slope.dot(bearing.cross(child_from_parent.rotation * track.bearing)) /
         std::max(slope.squaredNorm(), 1e-12);
}

/// The keypoints that lie on the track's epipolar curve, between the nearest scene and infinity.
std::vector<std::size_t> alongCurve(const CameraPair& pair, const Track& track,
                                    std::span<const Keypoint> keypoints,
                                    std::span<const Vector3d> bearings,
                                    const Params::Frontend& params) {
  const Pose child_from_parent = pair.towardsChild(track);
  const Vector3d& baseline = child_from_parent.translation;
  const Vector3d normal = baseline.cross(child_from_parent.rotation * track.bearing).normalized();
  const double focal_px = track.pixel_by_bearing.row(0).norm();
  std::vector<std::size_t> candidates;
  for (std::size_t i = 0; i < keypoints.size(); ++i) {
    const double slack = (params.epipolar_error_px + keypoints[i].reachPx()) / focal_px;
    if (!(std::abs(normal.dot(bearings[i])) < slack)) continue;
    const double inverse_range = inverseRangeAt(child_from_parent, track, bearings[i]);
    if (inverse_range * baseline.norm() > -slack && inverse_range * params.min_depth_m < 1.0)
      candidates.push_back(i);
  }
  return candidates;
}

std::optional<Track> trackAtKeypoint(const CameraPair& pair, const Track& track,
                                     const Keypoint& keypoint, const Vector3d& bearing,
                                     const Params::Frontend& params) {
  const bool calibrated = pair.parent.lens && pair.child.lens;
  const Pose child_from_parent =
      pair.betweenRows(track, pair.child.readoutShare(keypoint.pixel.y()));
  const std::optional<Warp> expected =
      calibrated ? track.seenFrom(pair.child, child_from_parent,
                                  std::max(0.0, inverseRangeAt(child_from_parent, track, bearing)))
                 : sameSpotOfBox(pair.overlap, track.warp.centre);
  Track match = track;
  match.age = 0;
  if (!expected || !pair.overlap.child_box.contains(keypoint.pixel.x(), keypoint.pixel.y()) ||
      !match.settleAt(pair.child, pair.parent_image, pair.child_image, keypoint, *expected, params,
                      pair.anchors) ||
      (calibrated && match.rangeFrom(track.bearing, child_from_parent) > params.epipolar_error_px))
    return std::nullopt;
  return match;
}

}  // namespace

Pose CameraPair::betweenRows(const Track& track, double child_share) const {
  if (!parent_shutter.rolls() && !child_shutter.rolls()) return child_from_parent;
  return child_shutter.middleFromRow(child_share).inverse() * child_from_parent *
         parent_shutter.middleFromRow(track.readout_share);
}

Pose CameraPair::towardsChild(const Track& track) const {
  const std::optional<Warp> guess =
      child_shutter.rolls()
          ? track.seenFrom(child, child_from_parent, track.inverse_range.value_or(0.0))
          : std::nullopt;
  return betweenRows(track,
                     guess ? std::clamp(child.readoutShare(guess->centre.y()), -0.5, 0.5) : 0.0);
}

void matchKeypointsAcross(const CameraPair& pair, std::span<const Track* const> tracks,
                          const Params& params, const PartnerFinder& find_partners,
                          std::span<std::optional<Track>> matches) {
  const std::span<const Keypoint> keypoints = pair.child_keypoints;
  const bool calibrated = pair.parent.lens && pair.child.lens;
  std::vector<Vector3d> bearings(keypoints.size(), Vector3d::Constant(NAN));
  for (std::size_t i = 0; i < keypoints.size() && pair.child.lens; ++i)
    bearings[i] =
        pair.child.lens->unproject(keypoints[i].pixel.cast<double>()).value_or(bearings[i]);
  std::vector<KeypointQuery> queries;
  queries.reserve(tracks.size());
  for (const Track* track : tracks) {
    queries.push_back(
        {track->keypoint.get(), calibrated && params.matching.guided
                                    ? alongCurve(pair, *track, keypoints, bearings, params.frontend)
                                    : everyKeypoint(keypoints)});
  }
  const std::vector<const Keypoint*> partners =
      find_partners({queries, pair.parent, keypoints, pair.child});
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    if (partners[i] == nullptr) continue;
    matches[i] = trackAtKeypoint(pair, *tracks[i], *partners[i],
                                 bearings[partners[i] - keypoints.data()], params.frontend);
  }
}

std::optional<Track> matchAcross(const CameraPair& pair, const Track& track,
                                 const Params::Frontend& params) {
  const bool calibrated = pair.parent.lens && pair.child.lens;
  const std::optional<Warp> guess = calibrated ? scanCurve(pair, track, params.min_depth_m)
                                               : sameSpotOfBox(pair.overlap, track.warp.centre);
  if (!guess) return std::nullopt;
  const SearchResult result =
      searchPatch(pair.parent_image, track.warp.centre, pair.child_image, *guess,
                  calibrated ? kScanLevel : params.pyramid_levels, params);
  if (result.fate != TrackFate::kTracked ||
      !pair.overlap.child_box.contains(result.warp.centre.x(), result.warp.centre.y()))
    return std::nullopt;
  Track match = track;
  match.age = 0;
  if (!match.settle(pair.child, pair.child_image.level(0), result.warp, params.first_view_patches,
                    pair.anchors))
    return std::nullopt;
  if (calibrated && match.rangeFrom(track.bearing, pair.betweenRows(track, match.readout_share)) >
                        params.epipolar_error_px)
    return std::nullopt;
  return match;
}

}  // namespace boresight
