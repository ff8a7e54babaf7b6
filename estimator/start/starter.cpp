#include "estimator/start/starter.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "estimator/start/stillness.h"

namespace boresight {
namespace {

constexpr double kStartKeyframes = 10.0;
/// The fraction of start.duration_s that is enough when stereo gives the scale.
constexpr double kStereoShare = 0.5;
/// With this share of inliers among the observations, there is one motion in view and it has been
/// found.
constexpr double kOneMotionShare = 0.85;
/// With fewer inliers, the solve may be in a wrong minimum. After one failed attempt, a result down
/// to this fraction is accepted anyway.
constexpr double kLeastInlierShare = 0.6;
/// A part of the features must fit this well by itself, and hold this share of all observations.
constexpr double kPartFitShare = 0.93;
constexpr double kLeastPartShare = 0.3;

std::vector<TrackId> idsOf(const Window& window) {
  std::vector<TrackId> ids;
  for (const Landmark& landmark : window.landmarks) {
    if (!landmark.observations.empty()) ids.push_back(landmark.id);
  }
  std::ranges::sort(ids);
  return ids;
}

std::vector<TrackId> without(const std::vector<TrackId>& ids, const std::vector<TrackId>& others) {
  std::vector<TrackId> rest;
  std::ranges::set_difference(ids, others, std::back_inserter(rest));
  return rest;
}

}  // namespace

std::optional<SolvedStart> Starter::update(BackendFrame& context) {
  const Measurements& frame = context.measured;
  const Params& params = context.params;
  if (keyframes_.empty() || !context.imu.conditioned().reachesBackTo(keyframes_.front().time)) {
    begin(context);
    return std::nullopt;
  }
  window_.withdraw(frame.withdrawn);
  const double span_s = toSeconds(frame.time - keyframes_.front().time) + 0.002;
  const bool at_rest =
      params.rest.enabled && frame.still && span_s >= toSeconds(StillnessDetector::kSpan);
  const bool quick = params.start.method == StartMethod::kJoint &&
                     hasStereo(window_, params.smoother.pixel_noise_px);
  const bool ready = at_rest || (keyframes_.size() > 2 &&
                                 span_s >= params.start.duration_s * (quick ? kStereoShare : 1.0));
  // Cameras may take turns; only a frame that sees the window's landmarks again can extend it.
  const auto continued = std::ranges::count_if(window_.landmarks, [&](const Landmark& landmark) {
    return std::ranges::binary_search(frame.observations, landmark.id, {}, &Observation::id);
  });
  const bool blind = std::cmp_less(continued, kFewestStartFeatures);
  const double waited_s = toSeconds(frame.time - keyframes_.back().time);
  if ((!ready || blind) &&
      waited_s < params.start.duration_s / kStartKeyframes * (blind ? 2.0 : 1.0))
    return std::nullopt;

  if (blind) {
    failure_ = fmt::format(
        "too few features last: {} were followed for {:.1f} s, where {} are needed, while the "
        "gyroscope read {:.0f} deg/s",
        continued, waited_s, kFewestStartFeatures,
        frame.exposures.front().shutter.rate.norm() / kDegree);
  } else {
    grow(context);
    if (!ready) return std::nullopt;
    if (std::optional<SolvedStart> started = finish(at_rest, context)) return started;
  }
  begin(context);
  // The calibration refined before a restart may be the cause of the failure.
  if (!blind && context.calibration.forget()) keyframes_.clear();
  return std::nullopt;
}

void Starter::begin(const BackendFrame& context) {
  window_ = {};
  keyframes_.clear();
  if (const std::size_t count = context.measured.observations.size();
      count < kFewestStartFeatures) {
    reason_ = fmt::format("too few features: the cameras have {}, where {} are needed", count,
                          kFewestStartFeatures);
    return;
  }
  reason_ = failure_.empty() ? kGathering : failure_;
  grow(context);
}

void Starter::grow(const BackendFrame& context) {
  keyframes_.push_back(context.measured);
  growStart(window_, context.measured, context, clockReachS(context.params));
}

std::optional<SolvedStart> Starter::solveWith(const std::vector<TrackId>& ids, bool at_rest,
                                              const BackendFrame& context,
                                              double clock_reach_s) const {
  Window window;
  for (Measurements frame : keyframes_) {
    std::erase_if(frame.observations, [&](const Observation& seen) {
      return !std::ranges::binary_search(ids, seen.id);
    });
    if (frame.observations.size() < kFewestStartFeatures) return std::nullopt;
    growStart(window, frame, context, clock_reach_s);
  }
  return solveStart(std::move(window), at_rest, context);
}

std::optional<SolvedStart> Starter::finish(bool at_rest, const BackendFrame& context) {
  const double reach_s = clockReachS(context.params);
  SolvedStart whole = solveStart(window_, at_rest, context);
  if (whole.fault.empty() && whole.inlierShare() >= kOneMotionShare) return whole;

  const std::vector<TrackId> all = idsOf(window_);
  // Where the clock is about right, the gyroscope at its full weight tells the static scene from an
  // object that moves through it.
  if (std::optional<SolvedStart> with_gyro = solveWith(all, at_rest, context, 0.0);
      with_gyro && with_gyro->fault.empty() &&
      (!whole.fault.empty() || with_gyro->inliers > whole.inliers))
    whole = std::move(*with_gyro);

  if (whole.fault.empty() && whole.inlierShare() >= kOneMotionShare) return whole;

  std::optional<SolvedStart> best;
  for (const std::vector<TrackId>& ids : {without(all, whole.rejected), whole.rejected}) {
    std::optional<SolvedStart> part = solveWith(ids, at_rest, context, reach_s);
    if (!part || !part->fault.empty() || part->inlierShare() < kPartFitShare ||
        static_cast<double>(part->inliers) <
            kLeastPartShare * static_cast<double>(whole.observations) ||
        (best && best->inliers >= part->inliers))
      continue;
    part->rejected = without(all, without(ids, part->rejected));
    best = std::move(part);
  }
  // Where a part explains much less than the whole, the misfit was not that of a second motion.
  const bool whole_holds = whole.fault.empty() && whole.inlierShare() >= kLeastInlierShare;
  if (best && (!whole_holds || 4 * best->inliers >= 3 * whole.inliers)) return best;
  if (whole.inlierShare() <
      (std::exchange(has_failed_, true) ? kLeastInlierShare : kOneMotionShare)) {
    failure_ = fmt::format(
        "only {:.0f}% of the features agree with the IMU, at the best time offset within {:.0f} ms "
        "of the rig's",
        100.0 * whole.inlierShare(), 1e3 * reach_s);
    return std::nullopt;
  }
  failure_ = whole.fault;
  return failure_.empty() ? std::optional(std::move(whole)) : std::nullopt;
}

}  // namespace boresight
