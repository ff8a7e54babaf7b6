#include "estimator/start/stillness.h"

#include <algorithm>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestWitnesses = 10;
/// Above the median, because far features hardly move even in flight; below all, because people
/// walk by.
constexpr double kWitnessShare = 0.7;

bool hasMoved(std::span<const Observation> before, std::span<const Observation> now,
              double max_flow_px) {
  std::vector<double> flows;
  for (const Observation& seen : now) {
    for (const Observation& earlier :
         std::ranges::equal_range(before, seen.id, {}, &Observation::id)) {
      if (earlier.camera == seen.camera)
        flows.push_back((earlier.pixel_by_bearing * seen.bearing).norm());
    }
  }
  return flows.size() < kFewestWitnesses || quantile(flows, kWitnessShare) > max_flow_px;
}

}  // namespace

bool StillnessDetector::update(Nanoseconds time, std::span<const Observation> observations,
                               std::span<const Observation> latest, double max_flow_px) {
  while (snapshots_.size() > 1 && time - snapshots_[1].time >= kSpan) snapshots_.pop_front();
  const bool still = !snapshots_.empty() &&
                     time - snapshots_.front().time >= kSpan - kMillisecond &&
                     std::ranges::none_of(snapshots_, [&](const Snapshot& past) {
                       return hasMoved(*past.observations, observations, max_flow_px);
                     });
  if (snapshots_.empty() || time - snapshots_.back().time >= kSpan / 3) {
    snapshots_.push_back(
        {time, std::make_shared<const std::vector<Observation>>(latest.begin(), latest.end())});
  }
  return still;
}

}  // namespace boresight
