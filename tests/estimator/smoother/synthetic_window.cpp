#include "tests/estimator/smoother/synthetic_window.h"

#include "tests/support/flights.h"

namespace boresight::test {

ImuBuffer syntheticImu() {
  ImuBuffer imu;
  for (ImuSample sample : simulate(smallScenario("blackout", 5.0))->readImu(0, kMaxTime)) {
    sample.time -= kSimulatedEpoch;
    imu.add(sample);
  }
  return imu;
}

Window syntheticWindow(std::size_t frames, std::size_t landmarks) {
  constexpr Nanoseconds kInterval = 200 * kMillisecond;
  const Scenario scenario = smallScenario("blackout", 5.0);
  const ImuBuffer imu = syntheticImu();
  const std::vector<Camera>& cameras = scenario.rig.cameras;
  Random random(15);
  std::vector<Vector3d> points;
  while (points.size() < landmarks) {
    // One by one, since compilers evaluate arguments in different orders.
    const double z = random.uniform(4, 9);
    const double y = random.uniform(-1.5, 1.5);
    const double x = random.uniform(-2, 2);
    points.push_back(scenario.path(0.4) * cameras[0].body_from_camera * Vector3d(x, y, z));
  }

  Window window;
  for (std::size_t i = 0; i < frames; ++i) {
    const Nanoseconds time = static_cast<Nanoseconds>(i) * kInterval;
    WindowFrame frame{
        time,
        {scenario.path(toSeconds(time)), motionOn(scenario.path, toSeconds(time)).velocity, {}},
        {Exposure{cameras[0].body_from_camera, time}, Exposure{cameras[1].body_from_camera, time}},
        nullptr};
    for (Exposure& exposure : frame.exposures) exposure.half_diagonal_px = 200.0;
    Preintegration motion({}, scenario.rig.imu.value().noise);
    motion.integrate(imu.steps(time - kInterval, time));
    if (i > 0) frame.inertial = std::make_shared<const InertialFactor>(motion);
    std::vector<Observation> observations;
    for (std::size_t k = 0; k < 2 * landmarks; ++k) {
      Observation seen{static_cast<TrackId>(k / 2), k % 2};
      const Camera& camera = cameras[seen.camera];
      const std::optional<Vector2d> pixel = camera.see(
          (frame.state.world_from_body * camera.body_from_camera).inverse() * points[seen.id]);
      if (!pixel || i < seen.id % 3 || (seen.id % 4 == 0 && i + 2 >= frames)) continue;
      seen.bearing = camera.lens.value()
                         .unproject(*pixel + randomVector(random, 2, 0.3), &seen.pixel_by_bearing)
                         .value();
      seen.from_centre_px = *pixel - camera.see(Vector3d::UnitZ()).value();
      observations.push_back(seen);
    }
    window.addLandmarks(window.addFrame(frame, observations));
  }
  StateError sigmas;
  sigmas << 0.3, 0.3, 0.01, Vector3d::Constant(0.01), Vector3d::Constant(1.0),
      Vector3d::Constant(0.03), Vector3d::Constant(0.1);
  window.prior = std::make_shared<const Prior>(
      Prior::first(window.frames[0].state, sigmas, window.corrections));
  window.calibration_prior = std::make_shared<const CalibrationPrior>(
      2, CameraCorrection::Constant(kCorrectionSigma), kCorrectionSigma);
  for (int pass = 0; pass < 2; ++pass) triangulate(window, {.cost = {0.3, 2.0}});
  return window;
}

}  // namespace boresight::test
