#pragma once

#include <vector>

#include "core/image/corner.h"
#include "core/image/image.h"
#include "io/sim/renderer.h"
#include "io/sim/scenario.h"
#include "io/sim/terrain.h"
#include "io/sim/vibration.h"

namespace boresight {

/// One camera of a scenario: optics, shutter and sensor, with all their faults.
class SimulatedCamera {
 public:
  /// It keeps a reference to the scenario.
  SimulatedCamera(const Scenario& scenario, std::size_t number);

  /// The image whose middle row is due at `time_s` on the IMU's clock.
  [[nodiscard]] Image capture(double time_s, const Texture& texture) const;
  /// The poster's points in that image, with the scenario's noise.
  [[nodiscard]] std::vector<Corner> corners(double time_s) const;

 private:
  /// When that image was taken, which is earlier during a freeze.
  [[nodiscard]] double shownTime(double time_s) const;
  [[nodiscard]] std::vector<float> gatherLight(double time_s, const Texture& texture) const;
  [[nodiscard]] std::vector<float> render(const SimulatedShutter& shutter,
                                          const Texture& texture) const;
  /// The sharp picture `offset_s` into the image of `time_s`.
  [[nodiscard]] SimulatedShutter shutterAt(double time_s, double offset_s) const;
  [[nodiscard]] Pose poseAt(double time_s) const;
  [[nodiscard]] double exposureGain(double time_s) const;

  const Scenario* scenario_;
  const CameraBehaviour* behaviour_;
  std::uint64_t seed_;
  /// The true camera, which differs from the calibrated one in the rig.
  Camera true_camera_;
  /// How late it exposes, which is the error of its calibrated time offset. The flaws of the clock
  /// move the stamps instead.
  Nanoseconds stamp_error_;
  Scene scene_;
  Renderer renderer_;
  std::optional<PosterRenderer> poster_renderer_;
  Terrain terrain_;
  std::optional<TerrainRenderer> terrain_renderer_;
  std::optional<RotorVibration> vibration_;
  std::vector<float> vignette_;       ///< For each pixel; empty if there is none.
  std::vector<float> noise_;          ///< Each row of an image takes a run from a random place.
  std::vector<float> fixed_pattern_;  ///< For each pixel, in counts.
};

}  // namespace boresight
