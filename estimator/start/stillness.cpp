#include "estimator/start/stillness.h"

#include <algorithm>
#include <cmath>

#include "core/base/local_vector.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestFlowFeatures = 10;
/// The quantile of the flow that decides. It is above the median because distant features barely
/// move even in flight, and below the maximum because people may walk by.
constexpr double kFlowQuantile = 0.7;

}  // namespace

double StillnessDetector::Snapshot::flowTo(std::span<const Observation> now) const {
  LocalVector<double, kUsualFeatures> flows;
  for (const Observation& seen : now) {
    for (const PastFeature& earlier :
         std::ranges::equal_range(features, seen.id, {}, &PastFeature::id)) {
      if (earlier.camera == seen.camera)
        flows.push_back((earlier.pixel_by_bearing * seen.bearing).norm());
    }
  }
  return flows.size() < kFewestFlowFeatures ? NAN : quantileInPlace<double>(flows, kFlowQuantile);
}

ImageMotion StillnessDetector::update(Nanoseconds time, std::span<const Observation> observations,
                                      std::span<const Observation> latest, double max_flow_px) {
  while (snapshots_.size() > 1 && time - snapshots_[1].time >= kSpan)
    *spare_ = snapshots_.pop().features;
  const bool long_enough =
      !snapshots_.empty() && time - snapshots_.front().time >= kSpan - kMillisecond;
  ImageMotion motion = long_enough ? ImageMotion::kStill : ImageMotion::kUnknown;
  flow_ = {NAN, max_flow_px};
  for (auto past = snapshots_.begin(); past != snapshots_.end() && motion != ImageMotion::kMoving;
       ++past) {
    const double flow_px = past->flowTo(observations);
    flow_.px = std::fmax(flow_.px, flow_px);
    if (std::isnan(flow_px)) motion = ImageMotion::kUnknown;
    if (flow_px > max_flow_px) motion = ImageMotion::kMoving;
  }
  if (snapshots_.empty() || time - snapshots_.back().time >= kSpan / 3) {
    Snapshot snapshot{time, std::move(*spare_)};
    snapshot.features.clear();
    for (const Observation& seen : latest)
      snapshot.features.push_back({seen.id, seen.camera, seen.pixel_by_bearing});
    snapshots_.push(std::move(snapshot));
  }
  return motion;
}

}  // namespace boresight
