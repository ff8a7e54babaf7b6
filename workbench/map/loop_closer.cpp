#include "workbench/map/loop_closer.h"

#include <algorithm>

#include "core/base/statistics.h"
#include "core/onboard/readiness.h"
#include "estimator/frontend/orb.h"
#include "workbench/map/map_solver.h"
#include "workbench/map/place_gate.h"

namespace boresight {
namespace {

constexpr int kQueryLevels = 4;
constexpr std::size_t kPlacesChecked = 3;
constexpr double kLeastWordScore = 0.03;
/// A place is recognised from about this far off, as a share of its scene's range.
constexpr double kRadiusInRanges = 0.8;
/// The error of a relative pose from place recognition: in rotation, and in translation as a share
/// of the scene's range.
constexpr double kPlaceTurnRad = 0.5 * kDegree;
constexpr double kPlaceShiftShare = 0.01;
/// Two poses agree if they differ by at most this many times those errors.
constexpr double kAgreement = 5.0;

Pose correctionOf(const MapNode& node) { return node.state.world_from_body * node.live.inverse(); }

/// The oldest node in the unbroken run that is covisible with the newest. Odometry already
/// constrains these nodes, so they are not loop candidates.
std::size_t oldestCovisible(const KeyframeMap& map) {
  constexpr std::ptrdiff_t kFewestShared = 5;
  std::vector<TrackId> ids;
  for (const MapView& view : map.nodes.back().views)
    std::ranges::transform(view.observations, std::back_inserter(ids), &MapObservation::id);
  std::ranges::sort(ids);
  const auto shares = [&](const MapView& view) {
    return std::ranges::count_if(view.observations, [&](const MapObservation& observation) {
             return std::ranges::binary_search(ids, observation.id);
           }) >= kFewestShared;
  };
  std::size_t node = map.nodes.size() - 1;
  while (node > 0 && std::ranges::any_of(map.nodes[node - 1].views, shares)) --node;
  return node;
}

}  // namespace

LoopCloser::LoopCloser(Rig rig, Params params)
    : rig_(std::move(rig)), params_(std::move(params)), baseline_m_(stereoBaselineM(rig_)) {
  std::ranges::transform(rig_.cameras, std::back_inserter(half_angles_rad_), halfAngleRad);
}

Camera LoopCloser::cameraOf(const MapView& view) const {
  Camera camera = rig_.cameras[view.camera];
  camera.lens = correctedLens(camera.lens.value(), view.exposure.applied);
  return camera;
}

void LoopCloser::appendNode(const Keyframe& keyframe, std::span<const Pyramid> images) {
  const Pose correction = map_.nodes.empty() ? Pose{} : correctionOf(map_.nodes.back());
  const NavState& live = keyframe.state;
  MapNode node{keyframe.time,
               live.world_from_body,
               {correction * live.world_from_body, correction.rotation * live.velocity, live.bias},
               keyframe.has_gravity,
               keyframe.motion,
               keyframe.lost_s,
               keyframe.restart,
               0.0,
               {},
               keyframe.stamp};
  std::vector<float> ranges;
  std::vector<TrackId> described;
  for (std::size_t i = 0; i < images.size(); ++i) {
    const Keyframe::View& seen = keyframe.views[i];
    MapView view{seen.camera, seen.body_from_camera, {}};
    view.exposure = seen.exposure;
    view.observations.reserve(seen.tracks.size());
    for (const TrackReport& track : seen.tracks) {
      view.observations.push_back({track.id, track.position, track.range_m});
      ranges.push_back(track.range_m);
    }
    view.range_m = median(std::vector(ranges.end() - std::ssize(seen.tracks), ranges.end()));
    rememberAppearances(seen, images[i], described, view);
    std::vector<Descriptor> bits;
    std::ranges::transform(view.appearances, std::back_inserter(bits), &Appearance::bits);
    if (!bits.empty()) view.words = vocabulary_.learn(bits);
    node.views.push_back(std::move(view));
  }
  node.scene_range_m = median(ranges);
  map_.nodes.push_back(std::move(node));
  if (map_.nodes.size() > 1) map_.edges.push_back(odometryEdge(map_, params_.loop));
}

std::vector<LoopCloser::Candidate> LoopCloser::candidates(std::span<const DriftBound> drift) {
  const Params::Loops& params = params_.loop;
  const MapNode& newest = map_.nodes.back();
  const double radius_m =
      std::max(params.radius_baselines * baseline_m_, kRadiusInRanges * newest.scene_range_m);
  const std::vector<bool> turned = turnedBackSince(map_, 0.05 * radius_m);
  std::vector<Candidate> places;
  const auto cone = [&](const MapNode& node, const MapView& view) {
    return ViewCone{node.state.world_from_body * view.body_from_camera, view.range_m,
                    half_angles_rad_[view.camera]};
  };
  const auto offer = [&](std::size_t node, std::size_t view, std::size_t query) {
    const MapView& then = map_.nodes[node].views[view];
    const MapView& now = newest.views[query];
    if (!then.words.empty() && !now.words.empty() &&
        rig_.cameras[then.camera].modality == rig_.cameras[now.camera].modality &&
        (!params.gate ||
         mayOverlap(cone(map_.nodes[node], then), cone(newest, now), radius_m, drift[node])))
      places.push_back({node, view, query});
  };
  const std::size_t covisible = newest.time < resting_until_ ? 0 : oldestCovisible(map_);
  for (std::size_t node = 0; node < covisible; ++node) {
    const bool young = toSeconds(newest.time - map_.nodes[node].time) < params.min_age_s;
    if (!drift[node].lost && (young || (params.gate && !turned[node]))) continue;
    for (std::size_t pair = 0; pair < map_.nodes[node].views.size() * newest.views.size(); ++pair)
      offer(node, pair / newest.views.size(), pair % newest.views.size());
  }
  found_.gate.push_back({newest.time,
                         radius_m + std::ranges::max(drift, {}, &DriftBound::shift_m).shift_m,
                         places.size()});
  return places;
}

bool LoopCloser::agree(const Pose& a, const Pose& b, const DriftBound& allowed) const {
  const MapNode& newest = map_.nodes.back();
  const Vector3d& position = newest.state.world_from_body.translation;
  const Quaterniond turn = a.rotation * b.rotation.conjugate();
  const double tilt_rad = (turn * Vector3d::UnitZ() - Vector3d::UnitZ()).norm();
  return (a * position - b * position).norm() <=
             kAgreement * kPlaceShiftShare * newest.scene_range_m + allowed.shift_m &&
         logRotation(turn).norm() <= kAgreement * kPlaceTurnRad + allowed.turn_rad &&
         (!newest.has_gravity || tilt_rad <= 2.0 * kAgreement * kPlaceTurnRad);
}

std::optional<LoopCloser::Recognition> LoopCloser::recognise(std::vector<Candidate> places,
                                                             std::span<const Pyramid> images,
                                                             std::span<const DriftBound> drift) {
  const MapNode& newest = map_.nodes.back();
  LoopCounts& counts = found_.counts;
  ++counts.queries;
  counts.comparisons += places.size();
  // Use the default ORB settings, since the places' descriptors do not depend on the user's.
  Params orb;
  orb.frontend = params_.frontend;
  std::vector<QueryView> queries;
  std::vector<Vocabulary::Bag> bags(images.size());
  for (std::size_t i = 0; i < images.size(); ++i) {
    const MapView& view = newest.views[i];
    queries.push_back(
        {cameraOf(view), view.body_from_camera, images[i], {}, view.exposure.shutter});
    if (std::ranges::count(places, i, &Candidate::query) == 0) continue;
    queries.back().keypoints = findOrb(images[i], orb);
    std::vector<Descriptor> bits;
    std::ranges::transform(queries.back().keypoints, std::back_inserter(bits), &Keypoint::bits);
    bags[i] = vocabulary_.recognise(bits);
  }
  for (Candidate& place : places)
    place.score =
        vocabulary_.score(bags[place.query], map_.nodes[place.node].views[place.view].words);
  std::erase_if(places, [](const Candidate& place) { return place.score < kLeastWordScore; });
  std::ranges::stable_sort(places, std::greater(), &Candidate::score);
  // The place that the keyframe before recognised is checked again, however its words rank now.
  if (!streak_.empty()) {
    std::ranges::stable_partition(places, [&last = streak_.back().place](const Candidate& place) {
      return place.node == last.node && place.view == last.view && place.query == last.query;
    });
  }
  places.resize(std::min(places.size(), kPlacesChecked));

  std::optional<Recognition> best;
  bool look_alike = false;
  bool ambiguous = false;
  for (const Candidate& place : places) {
    ++counts.checks;
    const MapNode& earlier = map_.nodes[place.node];
    const MapView& view = earlier.views[place.view];
    std::optional<PlaceMatch> match =
        matchPlace(view, cameraOf(view), queries[place.query], params_.loop.min_matches);
    if (!match) continue;
    const Pose correction = earlier.state.world_from_body * match->earlier_from_now *
                            newest.state.world_from_body.inverse();
    if (!agree(correction, {}, drift[place.node])) {
      look_alike = true;
      continue;
    }
    // The corrections from two places may differ by the drift between those places, which is taken
    // as the difference of their bounds.
    const auto between = [&](const DriftBound& a, const DriftBound& b) {
      return DriftBound{std::abs(a.shift_m - b.shift_m), std::abs(a.turn_rad - b.turn_rad)};
    };
    ambiguous = ambiguous || (best && !agree(correction, best->correction,
                                             between(drift[best->place.node], drift[place.node])));
    if (!best || match->pairs.size() > best->match.pairs.size())
      best = {map_.nodes.size() - 1, place, std::move(*match), correction, drift[place.node].lost};
  }
  if (look_alike || ambiguous) ++counts.look_alikes;
  return ambiguous ? std::nullopt : best;
}

const Loop& LoopCloser::close() {
  const Recognition& last = streak_.back();
  const MapNode& newest = map_.nodes.back();
  const MapNode& earlier = map_.nodes[last.place.node];
  const Vector3d& position = newest.state.world_from_body.translation;
  Loop loop{{earlier.time, earlier.views[last.place.view].camera, earlier.stamp},
            {newest.time, newest.views[last.place.query].camera, newest.stamp},
            {},
            (last.correction * position - position).norm(),
            logRotation(last.correction.rotation).norm() / kDegree,
            last.across_loss};
  for (const PlaceMatch::Pair& pair : last.match.pairs)
    loop.matches.push_back({pair.then.pixel, pair.now});

  for (const Recognition& seen : streak_) {
    MapNode& node = map_.nodes[seen.node];
    map_.edges.push_back({seen.place.node,
                          seen.node,
                          seen.match.earlier_from_now,
                          {kPlaceShiftShare * node.scene_range_m, kPlaceTurnRad},
                          true});
    for (const PlaceMatch::Pair& pair : seen.match.pairs)
      node.views[seen.place.query].observations.push_back({pair.then.id, pair.now, NAN});
  }
  solvePoseGraph(map_);
  streak_.clear();
  resting_until_ = newest.time + fromSeconds(params_.loop.rest_s);
  return found_.loops.emplace_back(std::move(loop));
}

const Loop* LoopCloser::add(const Keyframe& keyframe) {
  std::vector<Pyramid> images(keyframe.views.size());
  for (std::size_t i = 0; i < images.size(); ++i) {
    images[i].base() = keyframe.views[i].image;
    images[i].build(kQueryLevels);
  }
  appendNode(keyframe, images);
  if (keyframe.lost_s > 0.0) resting_until_ = -kMaxTime;
  const std::vector<DriftBound> drift = driftBounds(map_);
  std::vector<Candidate> places = candidates(drift);
  std::optional<Recognition> seen =
      places.empty() ? std::nullopt : recognise(std::move(places), images, drift);

  // Cameras that take turns make keyframes in turn, and not all of them need see the place.
  const bool lapsed =
      !streak_.empty() && map_.nodes.size() - 1 - streak_.back().node > rig_.cameras.size();
  if (lapsed || (seen && !streak_.empty() && !agree(seen->correction, streak_.back().correction)))
    streak_.clear();
  if (seen) streak_.push_back(std::move(*seen));
  return std::ssize(streak_) >= params_.loop.consistent_keyframes ? &close() : nullptr;
}

bool LoopCloser::finish(const std::function<bool()>& stopped) {
  if (found_.loops.empty() || !params_.loop.bundle_adjustment) return true;
  found_.counts.adjusted_landmarks = adjustBundle(map_, rig_, params_, stopped);
  return !stopped || !stopped();
}

LoopResult LoopCloser::result(std::span<const StampedPose> live) const {
  LoopResult result = found_;
  result.counts.keyframes = map_.nodes.size();
  result.counts.words = vocabulary_.size();
  result.corrected.assign(live.begin(), live.end());
  if (found_.loops.empty()) return result;
  for (auto& [time, pose] : result.corrected) {
    const auto next = std::ranges::upper_bound(map_.nodes, time, {}, &MapNode::time);
    const MapNode& before = next == map_.nodes.begin() ? *next : *(next - 1);
    const MapNode& after = next == map_.nodes.end() ? before : *next;
    double share = &before == &after
                       ? 0.0
                       : toSeconds(time - before.time) / toSeconds(after.time - before.time);
    if (after.restart) share = time < *after.restart ? 0.0 : 1.0;
    pose = interpolate(correctionOf(before) * pose, correctionOf(after) * pose, share);
  }
  return result;
}

}  // namespace boresight
