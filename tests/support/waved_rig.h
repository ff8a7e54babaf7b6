#pragma once

#include "io/log/cached_log.h"
#include "tests/support/flights.h"

namespace boresight::test {

/// A small scenario's rig, which turns briskly about every axis while it moves to and fro.
[[nodiscard]] inline Scenario wavedRig(const std::string& name, double duration_s) {
  Scenario scenario = smallScenario(name, duration_s);
  scenario.path = [](double t) {
    return Pose{expRotation({0.25 * std::sin(2.9 * t), 0.2 * std::sin(3.7 * t + 1.0),
                             0.4 * std::sin(2.1 * t)}),
                Vector3d(2.0 + 0.3 * std::sin(1.3 * t), 0.3 * std::sin(1.9 * t),
                         2.0 + 0.2 * std::sin(2.3 * t))};
  };
  return scenario;
}

/// Each image is rendered once, however often it is read.
[[nodiscard]] inline std::shared_ptr<const Log> renderedLog(const Scenario& scenario) {
  return cacheImages(simulate(scenario), static_cast<std::size_t>(40.0 * scenario.duration_s));
}

[[nodiscard]] inline Camera withZoom(Camera camera, double factor) {
  const Lens lens = camera.lens.value();
  camera.lens = lens.withPinhole(factor * Vector2d(lens.parameters().data()),
                                 Vector2d(&lens.parameters()[2]));
  return camera;
}

}  // namespace boresight::test
