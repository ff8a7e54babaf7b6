#pragma once

#include <span>
#include <vector>

#include "core/params/params.h"
#include "core/rig/rig.h"
#include "estimator/keypoint.h"
#include "estimator/report.h"

namespace boresight {

/// A keypoint of one image, and the numbers of those of another that it may be.
struct KeypointQuery {
  const Keypoint* keypoint;
  std::vector<std::size_t> candidates;
};

[[nodiscard]] std::vector<std::size_t> everyKeypoint(std::span<const Keypoint> keypoints);

/// For each query, its partner or null; no two share one. ORB descriptors are matched by Hamming
/// distance and a ratio test.
[[nodiscard]] std::vector<const Keypoint*> matchBits(std::span<const KeypointQuery> queries,
                                                     std::span<const Keypoint> keypoints,
                                                     const Params::Orb& params);

/// The same for the front end that is chosen: learned descriptors are matched by attention, or
/// else by Sinkhorn. The pairs that were compared are added to the report.
[[nodiscard]] std::vector<const Keypoint*> matchKeypoints(std::span<const KeypointQuery> queries,
                                                          const Camera& from,
                                                          std::span<const Keypoint> keypoints,
                                                          const Camera& to, const Params& params,
                                                          CameraReport& report);

}  // namespace boresight
