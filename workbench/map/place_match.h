#pragma once

#include <optional>
#include <vector>

#include "estimator/pixels/pyramid.h"
#include "workbench/map/keyframe_map.h"

namespace boresight {

/// Gives the view the appearances of its longest tracks, but for those that another view of the
/// keyframe has. `taken` is sorted, and grows by their ids.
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
    MapSighting then;
    Eigen::Vector2f now;
  };

  Pose earlier_from_now;  ///< Of the bodies.
  std::vector<Pair> pairs;
};

/// The geometric check. Descriptors give a pose by RANSAC; each of the place's landmarks is then
/// sought as a patch where that pose puts it. Empty unless `fewest`, and a good part of those in
/// sight, are found and agree on one pose.
[[nodiscard]] std::optional<PlaceMatch> matchPlace(const MapView& place, const Camera& place_camera,
                                                   const QueryView& query, std::size_t fewest);

}  // namespace boresight
