#pragma once

#include <optional>
#include <string>

#include "core/params/params.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// Finds a first state from nothing, at rest or in motion, with any number of cameras.
///
/// It grows a window in which the gyroscope counts fully but the accelerometer hardly at all, which
/// gives the path's shape and the gyroscope's bias. A linear alignment then adds gravity, velocity
/// and scale, and a solve with the accelerometer's true weight refines it all. With
/// StartMethod::kInertial, an inertial-only estimate takes the place of that solve.
class Starter {
 public:
  /// Returns a solved window that ends in this frame, once there is one.
  [[nodiscard]] std::optional<Window> update(const Measurements& frame, const Params& params,
                                             const ImuNoise& noise);

  /// What it is waiting for, or why the last attempt failed.
  [[nodiscard]] const std::string& reason() const { return reason_; }

 private:
  void begin(const Measurements& frame, const Params& params, const ImuNoise& noise);
  void grow(const Measurements& frame, const Params& params, const ImuNoise& noise);
  [[nodiscard]] std::optional<Window> finish(bool at_rest, const Params& params,
                                             const ImuNoise& noise);

  Window window_;
  Preintegration since_keyframe_;
  std::string reason_;
  std::string failure_;
};

/// The deviations of a first state. They fix position and heading, unless something observes them.
[[nodiscard]] StateError firstSigmas(const Params& params);
[[nodiscard]] CameraCorrection correctionSigmas(const Params::Start& params);

}  // namespace boresight
