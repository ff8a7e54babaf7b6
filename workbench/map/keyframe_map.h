#pragma once

#include <array>
#include <memory>
#include <vector>

#include "estimator/pipeline/keyframe.h"
#include "workbench/map/vocabulary.h"

// What loop closure keeps of a flight. It has no images.
namespace boresight {

struct MapObservation {
  TrackId id;
  Eigen::Vector2f pixel;
  float range_m;  ///< NaN for an observation that loop closure added.
};

/// What a landmark looked like, to find it again.
struct Appearance {
  static constexpr int kSide = 16;

  MapObservation observation;
  Descriptor bits;
  /// The image patch around its pixel, with the contrast stretched to 0..255.
  std::array<std::uint8_t, std::size_t{kSide} * kSide> patch;
};

struct MapView {
  std::size_t camera;
  Pose body_from_camera;
  std::vector<MapObservation> observations;
  float range_m = 0.0F;  ///< The median range of the observations.
  /// These two are empty unless the view is a place, which a later one can be matched with.
  std::vector<Appearance> appearances = {};
  Vocabulary::Bag words = {};
  Exposure exposure = {};
};

struct MapNode {
  Nanoseconds time = 0;
  Pose live;       ///< As the estimator had it.
  NavState state;  ///< As the loops have corrected it.
  /// These four are copied from the Keyframe.
  bool has_gravity = false;
  std::shared_ptr<const InertialFactor> motion;
  double lost_s = 0.0;
  std::optional<Nanoseconds> restart;
  double scene_range_m = 0.0;  ///< The median range over all views.
  std::vector<MapView> views;
  Nanoseconds stamp = 0;
};

/// How far a pose may be off, at worst.
struct DriftBound {
  double shift_m = 0.0;
  double turn_rad = 0.0;
  bool lost = false;  ///< Tracking was lost on the way.
};

/// The pose between two nodes, by odometry or by a loop.
struct MapEdge {
  std::size_t earlier;
  std::size_t later;
  Pose earlier_from_later;
  DriftBound bound;
  bool is_loop = false;
};

struct KeyframeMap {
  std::vector<MapNode> nodes;
  std::vector<MapEdge> edges;
};

}  // namespace boresight
