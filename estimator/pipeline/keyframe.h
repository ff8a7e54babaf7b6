#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/image/image.h"
#include "core/params/params.h"
#include "estimator/measurement/measurements.h"
#include "estimator/report.h"
#include "estimator/smoother/motion_factors.h"

namespace boresight {

class Frontend;

/// Everything that loop closure receives from the estimator. Nothing is fed back.
struct Keyframe {
  struct View {
    std::size_t camera;
    Pose body_from_camera;
    Image image;                      ///< As the front end had it.
    std::vector<TrackReport> tracks;  ///< Those seen in it whose range is known.
    Exposure exposure = {};
  };

  Nanoseconds time = 0;
  NavState state;
  bool has_gravity = false;  ///< An IMU says which way is up.
  /// The next three fields cover the time since the previous keyframe. `motion` is null if the IMU
  /// does not span it.
  std::shared_ptr<const InertialFactor> motion;
  double lost_s = 0.0;                 ///< The time spent without usable features.
  std::optional<Nanoseconds> restart;  ///< When the state was regained, if it had been lost.
  std::vector<View> views;
  Nanoseconds stamp = 0;  ///< As in FrameReport.
};

/// Chooses the frames that become keyframes.
class KeyframeMaker {
 public:
  /// `noise` is empty without an IMU. Null for most frames.
  [[nodiscard]] std::shared_ptr<const Keyframe> update(const Measurements& measured,
                                                       const FrameReport& report,
                                                       const Frontend& frontend,
                                                       const std::optional<ImuNoise>& noise,
                                                       const Params::Loops& params);

 private:
  std::vector<Nanoseconds> last_views_;  ///< For each camera.
  std::optional<Nanoseconds> last_frame_;
  std::optional<Preintegration> motion_;
  double lost_s_ = 0.0;
  bool stopped_ = false;
  std::optional<Nanoseconds> restart_;
};

}  // namespace boresight
