#pragma once

#include <vector>

#include "core/rig/rig.h"
#include "io/board/pattern.h"
#include "io/sim/shutter.h"

namespace boresight {

enum class Waving : std::uint8_t {
  kSlow,   ///< At about 10 degrees a second, for lenses.
  kBrisk,  ///< At about 40, for the IMU.
};

/// A calibration board that stands in front of the scene.
struct Poster {
  Poster(const Target& shown, Waving how);

  Target target;
  std::vector<BoardPoint> points;
  Pattern pattern;
  Pose world_from_board;
  Waving waving;

  /// How long the board is shown to each direction that the rig's cameras face.
  [[nodiscard]] double turnS() const;

  /// The path of a rig that is waved in front of the board, so that each camera sees it in every
  /// part of its image and from many sides. Cameras that face other directions take turns.
  [[nodiscard]] Path wave(const Rig& rig) const;
};

/// The first camera of each direction that the rig faces.
[[nodiscard]] std::vector<std::size_t> facings(const Rig& rig);

/// Draws a poster as one camera sees it. A thermal camera sees it inverted, with a hot spot.
class PosterRenderer {
 public:
  explicit PosterRenderer(const Camera& camera);

  /// Draws over `light`, which holds the brightness of each pixel row by row.
  void draw(const Poster& poster, const SimulatedShutter& shutter, std::vector<float>& light) const;

 private:
  int width_;
  int height_;
  bool thermal_;
  /// At the pixels' corners; zero outside the valid region.
  std::vector<Eigen::Vector3f> bearings_;
};

}  // namespace boresight
