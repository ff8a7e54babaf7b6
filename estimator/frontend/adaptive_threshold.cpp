#include "estimator/frontend/adaptive_threshold.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

/// Below this share of its quota, a camera takes any corner that it can get.
constexpr double kChoosyFrom = 0.5;

double thresholdFactor(double r, const Params::Threshold& params) {
  return std::min(std::exp(0.5 * params.gain * std::max(r - 1.0, 0.0)), params.max_factor);
}

DetectionPlan paperPlan(std::span<const CameraSupply> earlier, const Params::Threshold& params) {
  // A camera without children says nothing, so the count before it carries on to the next pair.
  const auto last = std::find_if(earlier.rbegin(), earlier.rend(), [](const CameraSupply& camera) {
    return camera.shared.has_value();
  });
  if (last == earlier.rend()) return {};
  return {thresholdFactor(static_cast<double>(last->shared.value()) / params.min_features, params)};
}

DetectionPlan balancedPlan(std::span<const CameraSupply> cameras, const CameraSupply& camera,
                           const Params::Threshold& params) {
  double area = 0.0;
  double held_by_others = -static_cast<double>(camera.own);
  for (const CameraSupply& each : cameras) {
    area += each.area;
    held_by_others += static_cast<double>(each.own);
  }
  const double quota =
      camera.area * std::max(params.budget / std::max(area, 1.0), params.budget - held_by_others);
  const auto own = static_cast<double>(camera.own);
  return {thresholdFactor((own - kChoosyFrom * quota) / params.min_features, params),
          static_cast<std::size_t>(std::max(std::round(quota) - own, 0.0))};
}

}  // namespace

DetectionPlan planDetection(std::span<const CameraSupply> cameras, std::size_t turn,
                            const Params::Threshold& params) {
  if (params.rule == ThresholdRule::kPaper) return paperPlan(cameras.first(turn), params);
  return params.rule == ThresholdRule::kBalanced ? balancedPlan(cameras, cameras[turn], params)
                                                 : DetectionPlan{};
}

}  // namespace boresight
