#include "estimator/frontend/adaptive_threshold.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

/// Below this share of its quota, a camera takes any corner that it can get.
constexpr double kChoosyFrom = 0.5;

/// Below this share of an even split, a camera's unused part passes to the others.
constexpr double kStarvedBelow = 0.5;

/// A larger rig has more, since each camera needs some features of its own.
constexpr double kCamerasPerBudget = 4.0;

double thresholdFactor(double r, const Params::Threshold& params) {
  return std::min(std::exp(0.5 * params.gain * std::max(r - 1.0, 0.0)), params.max_factor);
}

DetectionPlan paperPlan(std::span<const CameraSupply> earlier, const Params::Threshold& params) {
  // A camera without children says nothing, so the count before it carries on to the next pair.
  std::size_t shared = 0;
  for (const CameraSupply& camera : earlier) shared = camera.shared.value_or(shared);
  return {thresholdFactor(static_cast<double>(shared) / params.min_features, params)};
}

DetectionPlan balancedPlan(std::span<const CameraSupply> cameras, const CameraSupply& camera,
                           const Params::Threshold& params) {
  auto takers = static_cast<double>(cameras.size());
  double left = params.budget * std::max(takers / kCamerasPerBudget, 1.0);
  const double starved = kStarvedBelow * left / takers;
  for (const CameraSupply& other : cameras) {
    if (&other == &camera || !other.held || static_cast<double>(*other.held) >= starved) continue;
    left -= static_cast<double>(*other.held);
    takers -= 1.0;
  }
  const double quota = left / takers;
  const auto held = static_cast<double>(camera.held.value_or(0));
  return {thresholdFactor((held - kChoosyFrom * quota) / params.min_features, params),
          static_cast<std::size_t>(std::max(std::round(quota) - held, 0.0))};
}

}  // namespace

DetectionPlan planDetection(std::span<const CameraSupply> cameras, std::size_t turn,
                            const Params::Threshold& params) {
  if (params.rule == ThresholdRule::kPaper) return paperPlan(cameras.first(turn), params);
  return params.rule == ThresholdRule::kBalanced ? balancedPlan(cameras, cameras[turn], params)
                                                 : DetectionPlan{};
}

}  // namespace boresight
