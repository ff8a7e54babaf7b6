#include "estimator/frontend/adaptive_threshold.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

/// Below this fraction of its quota, a camera's threshold is not raised.
constexpr double kRaiseThresholdFrom = 0.5;

/// A camera with less than this fraction of an equal quota passes the unused part to the others.
constexpr double kStarvedBelow = 0.5;

/// With more cameras than this the budget grows in proportion, since each needs some features of
/// its own.
constexpr double kCamerasPerBudget = 4.0;

double thresholdFactor(double r, const Params::Threshold& params) {
  return std::min(std::exp(0.5 * params.gain * std::max(r - 1.0, 0.0)), params.max_factor);
}

DetectionPlan paperPlan(std::span<const CameraTrackCounts> earlier,
                        const Params::Threshold& params) {
  // A camera without children has no count, so the last camera that has one decides.
  std::size_t shared = 0;
  for (const CameraTrackCounts& camera : earlier) shared = camera.shared.value_or(shared);
  return {thresholdFactor(static_cast<double>(shared) / params.min_features, params)};
}

DetectionPlan balancedPlan(std::span<const CameraTrackCounts> cameras,
                           const CameraTrackCounts& camera, const Params::Threshold& params) {
  auto takers = static_cast<double>(cameras.size());
  double left = params.budget * std::max(takers / kCamerasPerBudget, 1.0);
  const double starved = kStarvedBelow * left / takers;
  for (const CameraTrackCounts& other : cameras) {
    if (&other == &camera || !other.held || static_cast<double>(*other.held) >= starved) continue;
    left -= static_cast<double>(*other.held);
    takers -= 1.0;
  }
  const double quota = left / takers;
  const auto held = static_cast<double>(camera.held.value_or(0));
  return {thresholdFactor((held - kRaiseThresholdFrom * quota) / params.min_features, params),
          static_cast<std::size_t>(std::max(std::round(quota) - held, 0.0))};
}

}  // namespace

DetectionPlan planDetection(std::span<const CameraTrackCounts> cameras, std::size_t turn,
                            const Params::Threshold& params) {
  if (params.rule == ThresholdRule::kPaper) return paperPlan(cameras.first(turn), params);
  return params.rule == ThresholdRule::kBalanced ? balancedPlan(cameras, cameras[turn], params)
                                                 : DetectionPlan{};
}

}  // namespace boresight
