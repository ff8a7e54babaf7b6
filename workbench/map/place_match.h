#pragma once

#include <optional>
#include <vector>

#include "core/rig/rig.h"
#include "estimator/keypoint.h"
#include "estimator/pixels/pyramid.h"
#include "workbench/map/keyframe_map.h"

namespace boresight {

/// Stores in `view` the descriptors and patches of its longest tracks. Tracks whose ids are in the
/// sorted `taken` are skipped, since another view has them; the ids stored are added to it.
void rememberAppearances(const Keyframe::View& seen, const Pyramid& image,
                         std::vector<TrackId>& taken, MapView& view);

/// One image of the newest keyframe.
struct QueryView {
  Camera camera;
  const Pose& body_from_camera;
  const Pyramid& image;
  std::vector<Keypoint> keypoints;
  Shutter shutter = {};
};

struct PlaceMatch {
  struct Pair {
    MapObservation then;
    Eigen::Vector2f now;
  };

  Pose earlier_from_now;  ///< Between the two body frames.
  std::vector<Pair> pairs;
};

/// Geometric verification. Descriptor matches give a pose by RANSAC. Each of the place's landmarks
/// is then aligned as a patch where that pose projects it. Empty unless at least `fewest`
/// landmarks, and a good share of those in view, are found and agree on one pose.
[[nodiscard]] std::optional<PlaceMatch> matchPlace(const MapView& place, const Camera& place_camera,
                                                   const QueryView& query, std::size_t fewest);

}  // namespace boresight
