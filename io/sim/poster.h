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

  /// How long each way that the rig faces is shown the board.
  [[nodiscard]] double turnS() const;

  /// A rig that is waved before it so that each camera sees it in every part of its image and from
  /// many sides. Cameras that face other ways take turns.
  [[nodiscard]] Path wave(const Rig& rig) const;
};

/// The first camera of each way that the rig faces.
[[nodiscard]] std::vector<std::size_t> facings(const Rig& rig);

/// Draws a poster as one camera sees it. In heat the print is inverted, and has a hot spot.
class PosterRenderer {
 public:
  explicit PosterRenderer(const Camera& camera);

  /// Over `light`, the brightness of each pixel row by row.
  void draw(const Poster& poster, const SimulatedShutter& shutter, std::vector<float>& light) const;

 private:
  int width_;
  int height_;
  bool thermal_;
  std::vector<Eigen::Vector3f> bearings_;  ///< Of the pixels' corners; zero where there is none.
};

}  // namespace boresight
