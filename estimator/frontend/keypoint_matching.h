#pragma once

#include <span>
#include <vector>

#include "core/params/params.h"
#include "estimator/keypoint.h"

namespace boresight {

struct Camera;

/// A keypoint of one image, and the indices of its candidate matches in another.
struct KeypointQuery {
  const Keypoint* keypoint;
  std::vector<std::size_t> candidates;
};

/// Keypoints of the camera `from` that are sought among the `keypoints` of the camera `to`.
struct KeypointSearch {
  std::span<const KeypointQuery> queries;
  const Camera& from;
  std::span<const Keypoint> keypoints;
  const Camera& to;
};

[[nodiscard]] std::vector<std::size_t> everyKeypoint(std::span<const Keypoint> keypoints);

/// For each query, its partner or null; no two share one. ORB descriptors are matched by Hamming
/// distance and a ratio test.
[[nodiscard]] std::vector<const Keypoint*> matchBits(std::span<const KeypointQuery> queries,
                                                     std::span<const Keypoint> keypoints,
                                                     const Params::Orb& params);

/// The same for learned descriptors, by the matching network if there is one and else by Sinkhorn.
[[nodiscard]] std::vector<const Keypoint*> matchEmbeddings(const KeypointSearch& search,
                                                           const Params& params);

}  // namespace boresight
