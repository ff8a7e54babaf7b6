#include "core/rig/lens_check.h"

#include <fmt/core.h>

namespace boresight {

std::optional<RigFault> findLensFault(const Rig& rig) {
  for (const Camera& camera : rig.cameras) {
    if (!camera.lens) continue;
    const std::vector<double>& parameters = camera.lens->parameters();
    // Even an equidistant 360-degree lens has a focal length of about a sixth of the width.
    if (20.0 * parameters[0] < camera.width)
      return RigFault{fmt::format("the focal length of {} is {:g} px in an image {} px wide",
                                  camera.name, parameters[0], camera.width),
                      "If that is millimetres, divide it by the pixel's size in millimetres"};
    if (!camera.imageBox().contains(parameters[2], parameters[3]))
      return RigFault{
          fmt::format("the centre of the lens of {} is at ({:g}, {:g}), outside its {} x {} image",
                      camera.name, parameters[2], parameters[3], camera.width, camera.height),
          "Correct cx and cy, or use the calibration that was made at this resolution"};
  }
  return std::nullopt;
}

}  // namespace boresight
