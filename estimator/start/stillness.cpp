#include "estimator/start/stillness.h"

#include <algorithm>
#include <cmath>

#include "core/base/local_vector.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestWitnesses = 10;
/// Above the median, because far features hardly move even in flight; below all, because people
/// walk by.
constexpr double kWitnessShare = 0.7;

/// NaN if too few features are in both.
double flowBetween(std::span<const Observation> before, std::span<const Observation> now) {
  LocalVector<double, kUsualFeatures> flows;
  for (const Observation& seen : now) {
    for (const Observation& earlier :
         std::ranges::equal_range(before, seen.id, {}, &Observation::id)) {
      if (earlier.camera == seen.camera)
        flows.push_back((earlier.pixel_by_bearing * seen.bearing).norm());
    }
  }
  return flows.size() < kFewestWitnesses ? NAN : quantileInPlace<double>(flows, kWitnessShare);
}

}  // namespace

ImageMotion StillnessDetector::update(Nanoseconds time, std::span<const Observation> observations,
                                      std::span<const Observation> latest, double max_flow_px) {
  while (snapshots_.size() > 1 && time - snapshots_[1].time >= kSpan) snapshots_.pop_front();
  const bool long_enough =
      !snapshots_.empty() && time - snapshots_.front().time >= kSpan - kMillisecond;
  ImageMotion motion = long_enough ? ImageMotion::kStill : ImageMotion::kUnknown;
  flow_ = {NAN, max_flow_px};
  for (auto past = snapshots_.begin(); past != snapshots_.end() && motion != ImageMotion::kMoving;
       ++past) {
    const double flow_px = flowBetween(*past->observations, observations);
    flow_.px = std::fmax(flow_.px, flow_px);
    if (std::isnan(flow_px)) motion = ImageMotion::kUnknown;
    if (flow_px > max_flow_px) motion = ImageMotion::kMoving;
  }
  if (snapshots_.empty() || time - snapshots_.back().time >= kSpan / 3) {
    snapshots_.push_back(
        {time, std::make_shared<const std::vector<Observation>>(latest.begin(), latest.end())});
  }
  return motion;
}

}  // namespace boresight
