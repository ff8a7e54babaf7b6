#pragma once

#include <vector>

#include "core/board/pattern.h"
#include "core/rig/rig.h"
#include "core/sim/path.h"

namespace boresight {

/// A calibration board that stands in front of the scene.
struct Poster {
  explicit Poster(const Target& shown);

  Target target;
  Pattern pattern;
  Pose world_from_board;

  /// A rig that is waved before it so that each camera sees it in every part of its image and from
  /// many sides. Cameras that face other ways take turns, `turn_s` each.
  [[nodiscard]] Path wave(const Rig& rig, double turn_s) const;
};

/// The first camera of each way that the rig faces.
[[nodiscard]] std::vector<std::size_t> facings(const Rig& rig);

/// Draws a poster as one camera sees it. In heat the print is inverted, and has a hot spot.
class PosterRenderer {
 public:
  explicit PosterRenderer(const Camera& camera);

  /// Over `light`, the brightness of each pixel row by row.
  void draw(const Poster& poster, const Pose& world_from_camera, std::vector<float>& light) const;

 private:
  int width_;
  int height_;
  bool thermal_;
  std::vector<Eigen::Vector3f> bearings_;  ///< Of the pixels' corners; zero where there is none.
};

}  // namespace boresight
