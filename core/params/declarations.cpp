#include "core/params/declarations.h"

#include <type_traits>
#include <vector>

namespace boresight {
namespace {

struct Range {
  double initial;
  double min = 0.0;
  double max = 1.0;
  const char* unit = "";
  std::vector<std::string> choices = {};
};

template <typename Group, typename Value>
ParamDeclaration declare(const char* key, Group Params::* group, Value Group::* field,
                         const Range& range, const char* label, const char* help) {
  ParamType type = std::is_same_v<Value, int> ? ParamType::kInteger : ParamType::kReal;
  if (std::is_same_v<Value, bool>) type = ParamType::kSwitch;
  if (std::is_enum_v<Value>) type = ParamType::kChoice;
  return {key,
          type,
          range.initial,
          range.min,
          range.max,
          range.unit,
          label,
          help,
          [=](const Params& params) { return static_cast<double>(params.*group.*field); },
          [=](Params& params, double value) { params.*group.*field = static_cast<Value>(value); },
          range.choices};
}

Range on() { return {1.0}; }

Range oneOf(const std::vector<std::string>& choices, std::size_t initial) {
  return {static_cast<double>(initial), 0.0, static_cast<double>(choices.size() - 1), "", choices};
}

// The key is the field's own path, so the two cannot drift apart.
#define PARAM(group, field, ...) \
  declare(#group "." #field, &Params::group, &decltype(Params::group)::field, __VA_ARGS__)

std::vector<ParamDeclaration> declareAll() {
  return {
      PARAM(threshold, rule, oneOf({"off", "paper", "balanced"}, 2), "Rule",
            "How cameras save work when features abound. 'balanced' shares a budget among them, "
            "'paper' raises a camera's threshold by what the one before it shares with its "
            "children, and 'off' fills every cell."),
      PARAM(threshold, budget, {150, 20, 4000}, "Feature budget",
            "The tracks that all cameras hold together under the balanced rule; a feature counts "
            "once in each camera that has it. Time per frame follows it."),
      PARAM(threshold, gain, {0.05, 0, 1}, "Gain",
            "k in the threshold's factor exp(k (r - 1) / 2). Higher values make a well-supplied "
            "camera choosy sooner."),
      PARAM(threshold, min_features, {2, 1, 200}, "Minimum features",
            "r counts features in units of this: those shared with children (paper), or those past "
            "half of the camera's quota (balanced)."),
      PARAM(threshold, max_factor, {4, 1, 20, "x"}, "Highest factor",
            "The clamp on the factor, which would otherwise grow until nothing is detected."),

      PARAM(
          frontend, features, {200, 20, 1000}, "Cells per camera",
          "Cells of the detection grid. Each takes one new feature, as far as the budget allows."),
      PARAM(frontend, fast_threshold, {20, 1, 120, "levels"}, "Corner threshold",
            "The contrast that a FAST corner needs, in grey levels of 255. A cell without such a "
            "corner is searched again at the lowest threshold."),
      PARAM(frontend, fast_threshold_min, {6, 1, 120, "levels"}, "Lowest corner threshold",
            "The threshold for cells with little texture. Raise it if features settle on image "
            "noise."),
      PARAM(frontend, pyramid_levels, {5, 1, 7}, "Pyramid levels",
            "Each level doubles how far from its prediction a feature can be found."),
      PARAM(frontend, imu_prediction, on(), "Predict with the IMU",
            "Start each search where the IMU expects the feature, not where it last was."),
      PARAM(frontend, first_view_patches, on(), "Match to the first view",
            "Align each feature with the patch in which it was first seen, so that it does not "
            "creep."),
      PARAM(frontend, min_correlation, {0.75, 0.3, 0.99}, "Least patch correlation",
            "A match whose normalised correlation is lower is dropped."),
      PARAM(frontend, backward_error_px, {0.7, 0.05, 5, "px"}, "Backward check",
            "A feature is dropped if tracking it back misses its start by more than this."),
      PARAM(frontend, epipolar_error_px, {1.5, 0.2, 20, "px"}, "Epipolar check",
            "How far a match between two cameras may lie from where the calibration allows it."),
      PARAM(frontend, min_depth_m, {0.25, 0.05, 50, "m"}, "Nearest scene",
            "Nothing is expected closer than this. It bounds the search between cameras."),

      PARAM(imu, gyro_noise_scale, {1.5, 0.1, 100, "x"}, "Gyroscope noise",
            "Multiplies the rig's noise density, which is measured at rest and so leaves out "
            "vibration."),
      PARAM(imu, accel_noise_scale, {5, 0.1, 100, "x"}, "Accelerometer noise",
            "Multiplies the rig's noise density. Raise it for a frame that vibrates."),
      PARAM(imu, gyro_walk_scale, {1, 0.01, 100, "x"}, "Gyroscope bias walk",
            "Multiplies the rig's random walk. Raise it while the sensor warms up."),
      PARAM(imu, accel_walk_scale, {1, 0.01, 100, "x"}, "Accelerometer bias walk",
            "Multiplies the rig's random walk. Raise it while the sensor warms up."),

      PARAM(keyframe, min_connected, {0.75, 0.1, 1}, "Least connected share",
            "A keyframe is taken when, in any camera, a smaller share of the tracks is tied to "
            "landmarks."),
      PARAM(keyframe, min_interval_s, {0.15, 0.01, 2, "s"}, "Shortest interval",
            "Keyframes are at least this far apart, so that the window spans enough motion."),
      PARAM(keyframe, max_interval_s, {0.5, 0.05, 5, "s"}, "Longest interval",
            "A keyframe is taken after this long, whatever the cameras see."),

      PARAM(smoother, keyframes, {10, 3, 30}, "Window length",
            "Keyframes that are optimised together. Older ones are summarised in a prior."),
      PARAM(smoother, persistent_landmarks, {0, 0, 150}, "Persistent landmarks",
            "Landmarks that may outlive the window instead of starting anew. They suit long "
            "hovers; in flight they also keep the slow creep of their features."),
      PARAM(smoother, iterations, {3, 1, 20}, "Iterations",
            "The most solver steps for a keyframe. Other frames take one."),
      PARAM(smoother, pixel_noise_px, {0.5, 0.05, 5, "px"}, "Pixel noise",
            "The standard deviation of a feature's position. Lower values trust the cameras more "
            "than the IMU."),
      PARAM(smoother, robust_scale, {1.5, 0.3, 20, "sigma"}, "Robust loss scale",
            "A feature this far from its landmark counts half (Cauchy loss)."),
      PARAM(smoother, outlier_px, {2.5, 0.5, 30, "px"}, "Outlier distance",
            "A feature further than this from its landmark is dropped."),

      PARAM(start, duration_s, {1.9, 0.5, 5, "s"}, "Start in motion",
            "The motion gathered to find gravity, velocity, biases and scale without stereo. A "
            "start with stereo or at rest is quicker."),
      PARAM(start, gyro_bias_rad_s, {0.1, 0.001, 1, "rad/s"}, "Gyroscope bias",
            "The standard deviation of the gyroscope's bias at switch-on."),
      PARAM(start, accel_bias_m_s2, {0.1, 0.005, 2, "m/s^2"}, "Accelerometer bias",
            "The standard deviation of the accelerometer's bias at switch-on."),

      PARAM(start, camera_turn_deg, {0.1, 0.001, 2, "deg"}, "Camera alignment",
            "The standard deviation of each camera's calibrated rotation. The smoother refines the "
            "rotations within it."),

      PARAM(start, focal_error_percent, {0.05, 0.0001, 2, "%"}, "Focal length",
            "The standard deviation of each camera's calibrated focal length. The smoother refines "
            "it within that."),

      PARAM(rest, enabled, on(), "Hold still at rest",
            "Pin velocity and position while both the images and the IMU show no motion."),
      PARAM(rest, max_flow_px, {0.5, 0.05, 5, "px"}, "Image motion at rest",
            "The rig may be at rest while most features move less than this in half a second."),

      PARAM(health, max_speed_m_s, {100, 1, 1000, "m/s"}, "Highest speed",
            "A faster estimate counts as divergence, and the estimator restarts."),
      PARAM(health, max_coast_s, {5, 0.5, 120, "s"}, "Longest coast",
            "How long to fly on the IMU alone before giving up and restarting."),
  };
}

#undef PARAM

}  // namespace

std::span<const ParamDeclaration> paramDeclarations() {
  static const std::vector<ParamDeclaration> kDeclarations = declareAll();
  return kDeclarations;
}

std::span<const ParamGroup> paramGroups() {
  static const std::vector<ParamGroup> kGroups{{"threshold", "Adaptive threshold"},
                                               {"frontend", "Feature tracking"},
                                               {"imu", "IMU noise"},
                                               {"keyframe", "Keyframes"},
                                               {"smoother", "Smoother"},
                                               {"start", "Start"},
                                               {"rest", "Rest"},
                                               {"health", "Divergence"}};
  return kGroups;
}

}  // namespace boresight
