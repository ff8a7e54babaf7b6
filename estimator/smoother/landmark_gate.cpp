#include "estimator/smoother/landmark_gate.h"

#include <utility>

namespace boresight {
namespace {

constexpr std::size_t kMostRays = 32;
constexpr double kLeastAgreeingShare = 0.6;
constexpr double kBestShare = 0.8;
/// With fewer landmarks in sight, every candidate that is not rejected is admitted at once.
constexpr std::ptrdiff_t kFewestLandmarks = 20;

/// Whether most landmarks agree with the range finder's scale. If not, the landmarks need
/// correcting, and candidates must not be rejected for disagreeing with it.
bool agreesWithRange(const Window& window, double tolerance) {
  const Viewpoints views(window);
  int votes = 0;
  for (const Landmark& landmark : window.landmarks) {
    if (!landmark.ranged || landmark.observations.empty()) continue;
    const LandmarkObservation& last = landmark.observations.back();
    if (!last.seen.range) continue;
    const WorldPoint point = window.worldPoint(landmark);
    const double ratio = point.inverse_depth / point.seenFrom(views.of(last)).norm() /
                         last.seen.range->inverse_range;
    votes += std::abs(ratio - 1.0) < 0.5 * tolerance ? 1 : -1;
  }
  return votes > 0;
}

}  // namespace

Ray LandmarkGate::rayOf(const Window& window, const Observation& seen) const {
  const Pose camera =
      odometry_ * window.frames.back().exposures[seen.camera].bodyFromRow(seen.readout_share);
  return {camera.translation, camera.rotation * seen.bearing};
}

void LandmarkGate::observe(const Window& window, const Pose& step,
                           std::span<const Observation> unconnected) {
  odometry_ = odometry_ * step;
  for (const Observation& seen : unconnected) {
    Candidate& candidate = candidates_[seen.id];
    candidate.last_time = window.frames.back().time;
    if (candidate.rays.empty()) candidate.first_time = candidate.last_time;
    candidate.pixels_per_radian = seen.pixel_by_bearing.norm() / std::numbers::sqrt2;
    // The odometry drifts, so rays are compared only over a short time.
    if (candidate.rays.size() == kMostRays) candidate.rays.erase(candidate.rays.begin());
    candidate.rays.push_back(rayOf(window, seen));
    if (seen.range) candidate.range.emplace(*seen.range, candidate.rays.back().origin);
  }
}

bool LandmarkGate::knows(TrackId id) const {
  const auto found = candidates_.find(id);
  return found != candidates_.end() && !found->second.key_views.empty();
}

void LandmarkGate::judge(Candidate& candidate, bool trust_range, const Params::Gates& params) {
  candidate.hold = TrackHold::kFewViews;
  if (std::cmp_less(candidate.rays.size(), params.min_observations)) return;
  const RayFit& fit = candidate.fit =
      triangulateRays(candidate.rays, params.reprojection_px / candidate.pixels_per_radian);
  candidate.hold = TrackHold::kNone;
  if (static_cast<double>(fit.inliers) <
      kLeastAgreeingShare * static_cast<double>(candidate.rays.size())) {
    candidate.rejection = TrackFate::kReprojection;
  } else if (fit.condition > params.max_condition) {
    candidate.hold = TrackHold::kLittleParallax;
  } else if (fit.inverse_depth < 0.0) {
    candidate.rejection = TrackFate::kNegativeDepth;
  } else if (trust_range && candidate.range) {
    const auto& [prior, origin] = *candidate.range;
    const double inverse_range =
        fit.inverse_depth / fit.seenFrom(candidate.rays.front(), origin).norm();
    if (std::abs(prior.inverse_range - inverse_range) > params.range_tolerance * inverse_range)
      candidate.rejection = TrackFate::kRangeMismatch;
  }
}

void LandmarkGate::makeLandmark(Window& window, const Candidate& candidate,
                                double nominal_inverse_depth, double tolerance_px) {
  const bool triangulated = candidate.hold == TrackHold::kNone;
  const Ray& first = candidate.rays.front();
  Landmark landmark;
  for (const KeyView& view : candidate.key_views) {
    const auto frame = std::ranges::find(window.frames, view.time, &WindowFrame::time);
    if (frame == window.frames.end() ||
        (triangulated &&
         candidate.fit.errorRad(first, view.ray) * candidate.pixels_per_radian > tolerance_px))
      continue;
    const auto number = static_cast<std::size_t>(frame - window.frames.begin());
    if (landmark.observations.empty()) {
      landmark.id = view.seen.id;
      const double guess = view.seen.range ? view.seen.range->inverse_range : nominal_inverse_depth;
      landmark.anchorAt(number, window.bodyFromCamera(number, view.seen.camera), view.seen.bearing,
                        triangulated ? candidate.fit.inverse_depth /
                                           candidate.fit.seenFrom(first, view.ray.origin).norm()
                                     : guess);
    }
    landmark.observations.push_back({number, view.seen});
  }
  landmark.tracked = candidate.last_time == window.frames.back().time;
  if (landmark.observations.size() >= (landmark.tracked ? 1U : 2U))
    window.landmarks.push_back(std::move(landmark));
}

void LandmarkGate::admit(Window& window, const Measurements& frame,
                         std::span<const Observation> unconnected, const Params::Gates& params) {
  for (const Observation& seen : unconnected) {
    std::vector<KeyView>& views = candidates_[seen.id].key_views;
    std::erase_if(views,
                  [&](const KeyView& view) { return view.time < window.frames.front().time; });
    views.push_back({frame.time, seen, rayOf(window, seen)});
  }
  const bool trust_range = agreesWithRange(window, params.range_tolerance);
  std::vector<Candidate*> passed;
  for (auto& [id, candidate] : candidates_) {
    judge(candidate, trust_range, params);
    if (!candidate.rejection && candidate.hold == TrackHold::kNone) passed.push_back(&candidate);
  }
  if (std::ssize(passed) > params.max_new) {
    std::ranges::stable_sort(passed, {},
                             [](const Candidate* candidate) { return candidate->fit.condition; });
    const auto best = static_cast<std::size_t>(kBestShare * static_cast<double>(passed.size()));
    for (Candidate* candidate : std::span(passed).subspan(best))
      candidate->hold = TrackHold::kOutranked;
    passed.resize(best);
  }

  const std::ptrdiff_t in_sight =
      std::ssize(frame.observations) - std::ssize(unconnected) + std::ssize(passed);
  const bool scarce = 2 * in_sight < std::ssize(frame.observations);
  const double nominal = window.typicalInverseDepth(frame.scene_inverse_depth);
  std::erase_if(candidates_, [&](const auto& entry) {
    const Candidate& candidate = entry.second;
    const bool timed_out = toSeconds(frame.time - candidate.first_time) >= params.timeout_s;
    if (!candidate.rejection && !candidate.key_views.empty() &&
        (candidate.hold == TrackHold::kNone || in_sight < kFewestLandmarks ||
         (scarce && timed_out))) {
      makeLandmark(window, candidate, nominal, params.reprojection_px);
      return true;
    }
    return toSeconds(frame.time - candidate.last_time) > params.timeout_s;
  });
}

void LandmarkGate::explain(std::span<const Observation> unconnected,
                           std::vector<TrackFeedback>& feedback) {
  for (const Observation& seen : unconnected) {
    const auto found = candidates_.find(seen.id);
    if (found == candidates_.end()) continue;
    const Candidate& candidate = found->second;
    feedback.push_back({seen.id, seen.camera, candidate.rejection.has_value(), std::nullopt,
                        candidate.rejection.value_or(TrackFate::kOutlier), candidate.hold});
  }
  std::erase_if(candidates_, [](const auto& entry) { return entry.second.rejection.has_value(); });
}

}  // namespace boresight
