#include "io/sim/true_camera.h"

namespace boresight {
namespace {

Camera withCalibrationError(Camera camera, const CalibrationError& error, Random random) {
  const auto vector = [&](double deviation) {
    return Vector3d{deviation * random.normal(), deviation * random.normal(),
                    deviation * random.normal()};
  };
  camera.body_from_camera = camera.body_from_camera *
                            Pose{expRotation(vector(error.rotation_rad)), vector(error.position_m)};
  std::vector<double> parameters = camera.lens.value().parameters();
  const double zoom = 1.0 + error.focal_share * random.normal();
  for (std::size_t axis = 0; axis < 2; ++axis) {
    parameters[axis] *= zoom;
    parameters[2 + axis] += error.centre_px * random.normal();
  }
  camera.lens = Lens(camera.lens.value().model(), parameters);
  camera.time_offset += fromSeconds(error.time_s * random.normal());
  return camera;
}

/// The index of the lens parameter that controls radial distortion, and so moves the image's edge
/// more than its middle.
std::size_t radialCoefficient(LensModel model) {
  const bool second =
      model == LensModel::kDs || model == LensModel::kEucm || model == LensModel::kOmni;
  return second ? 5 : 4;
}

/// The bearing of the image's top-left corner. Where the lens does not fill the image, it is that
/// of a pixel on the way there, near the edge of what the lens covers.
Vector3d cornerBearing(const Lens& lens) {
  const Vector2d centre(lens.parameters()[2], lens.parameters()[3]);
  for (int twentieths = 0; twentieths < 20; ++twentieths) {
    if (const std::optional<Vector3d> bearing = lens.unproject(0.05 * twentieths * centre))
      return *bearing;
  }
  return Vector3d::UnitZ();
}

/// Changes one radial coefficient so that, to first order, the corner moves outwards by `shift_px`.
Lens withDistortionError(const Lens& lens, double shift_px) {
  // This bounds the step where the coefficient has no first-order effect, as w = 0 has none.
  constexpr double kLargestStep = 0.1;
  const Vector3d bearing = cornerBearing(lens);
  const std::size_t place = radialCoefficient(lens.model());
  Eigen::Matrix2Xd by_parameters;
  if (!lens.project(bearing, nullptr, &by_parameters)) return lens;
  const double slope_px =
      by_parameters.col(static_cast<Eigen::Index>(place)).dot(bearing.head<2>().normalized());
  const double step = std::clamp(shift_px / slope_px, -kLargestStep, kLargestStep);
  const auto [least, most] =
      lensParameterRange(lens.model(), lensParameterNames(lens.model())[place]);
  std::vector<double> parameters = lens.parameters();
  const double changed = parameters[place] + step;
  parameters[place] = changed >= least && changed <= most ? changed : parameters[place] - step;
  return {lens.model(), parameters};
}

double trueReadoutS(const Scenario& scenario, std::size_t number) {
  const Camera& stated = scenario.rig.cameras.at(number);
  if (const std::optional<double> own = scenario.cameras.at(number).readout_s) return *own;
  if (stated.readout_s != 0.0) return stated.readout_s;
  return stated.modality == Modality::kThermal ? scenario.flaws.thermal_readout_s
                                               : scenario.flaws.visual_readout_s;
}

}  // namespace

Camera trueCamera(const Scenario& scenario, std::size_t number, double time_s) {
  Camera camera = withCalibrationError(scenario.rig.cameras.at(number), scenario.calibration_error,
                                       Random(scenario.cameraSeed(number)));
  const double shift_px =
      scenario.flaws.distortion_px.draw(flawRandom(scenario.seed, RigFlaw::kDistortion, number));
  if (shift_px != 0.0) camera.lens = withDistortionError(camera.lens.value(), shift_px);
  camera.readout_s = trueReadoutS(scenario, number);
  camera.time_offset += clockError(scenario, time_s);
  return camera;
}

Nanoseconds clockError(const Scenario& scenario, double time_s) {
  const FlawSizes& flaws = scenario.flaws;
  return fromSeconds(flaws.clock_offset_s.draw(flawRandom(scenario.seed, RigFlaw::kClockOffset)) +
                     flaws.clock_drift.draw(flawRandom(scenario.seed, RigFlaw::kClockDrift)) *
                         time_s);
}

Nanoseconds stampJitter(const Scenario& scenario, double time_s) {
  Random random = flawRandom(scenario.seed, RigFlaw::kStampJitter,
                             static_cast<std::uint64_t>(fromSeconds(time_s)));
  return fromSeconds(scenario.flaws.stamp_jitter_s * random.normal());
}

}  // namespace boresight
