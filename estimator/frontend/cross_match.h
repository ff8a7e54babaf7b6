#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/params/params.h"
#include "estimator/frontend/keypoint_matching.h"
#include "estimator/frontend/track.h"
#include "estimator/measurement/exposure.h"
#include "estimator/pixels/pyramid.h"

namespace boresight {

/// Two overlapping cameras at one frame.
struct CameraPair {
  const Camera& parent;
  const Camera& child;
  const Overlap& overlap;
  const Pyramid& parent_image;
  const Pyramid& child_image;
  std::span<const Keypoint> child_keypoints;
  Pose child_from_parent;  ///< At the times of their middle rows.
  const SharedPool& anchors;
  Shutter parent_shutter = {};
  Shutter child_shutter = {};

  /// child_from_parent between the capture times of the track's row and of the child's row
  /// `child_share`.
  [[nodiscard]] Pose betweenRows(const Track& track, double child_share) const;
  /// The same, for the row in which the child is predicted to see the track.
  [[nodiscard]] Pose towardsChild(const Track& track) const;
};

/// Finds a parent's track in the child camera. It searches along the epipolar curve or, without a
/// calibration, around the same relative position in the child's box. Empty unless the match is
/// unambiguous.
[[nodiscard]] std::optional<Track> matchAcross(const CameraPair& pair, const Track& track,
                                               const Params::Frontend& params);

using PartnerFinder = std::function<std::vector<const Keypoint*>(const KeypointSearch&)>;

/// The same for each of several tracks, among the child's keypoints. `matches` has an entry for
/// each.
void matchKeypointsAcross(const CameraPair& pair, std::span<const Track* const> tracks,
                          const Params& params, const PartnerFinder& find_partners,
                          std::span<std::optional<Track>> matches);

}  // namespace boresight
