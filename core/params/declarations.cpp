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
Range off() { return {0.0}; }

Range oneOf(const std::vector<std::string>& choices, std::size_t initial) {
  return {static_cast<double>(initial), 0.0, static_cast<double>(choices.size() - 1), "", choices};
}

// The key is the field's own path, so the two cannot drift apart.
#define PARAM(group, field, ...) \
  declare(#group "." #field, &Params::group, &decltype(Params::group)::field, __VA_ARGS__)

#define FRONTEND_PARAM(group, field, ...)                                                 \
  declare("frontend." #group "." #field, &Params::group, &decltype(Params::group)::field, \
          __VA_ARGS__)

std::vector<ParamDeclaration> declareAll() {
  return {
      PARAM(stages, frontend, oneOf({"patches", "descriptors", "learned"}, 0), "Front end",
            "How features are followed: by aligning patches, by matching ORB descriptors, or by "
            "matching those of the network in frontend.learned.model."),
      PARAM(stages, backend, oneOf({"smoother", "stereo_vo"}, 0), "Back end",
            "What makes poses of them: the sliding-window smoother, or frame-to-frame stereo "
            "odometry, which needs a stereo pair but no IMU."),
      PARAM(threshold, rule, oneOf({"off", "paper", "balanced"}, 2), "Rule",
            "How cameras save work when features abound. 'balanced' shares a budget among them, "
            "'paper' raises a camera's threshold by what the one before it shares with its "
            "children, and 'off' fills every cell."),
      PARAM(threshold, budget, {150, 20, 4000}, "Feature budget",
            "The tracks that all cameras hold together under the balanced rule; a feature counts "
            "once in each camera that has it. Time per frame follows it. Beyond four cameras it "
            "grows in proportion."),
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

      FRONTEND_PARAM(
          matching, keypoints, {1000, 100, 4000}, "Keypoints per image",
          "How many the descriptor and learned front ends extract. The feature budget says how "
          "many of them become tracks."),
      FRONTEND_PARAM(
          matching, guided, on(), "Match near the prediction",
          "Compare a feature only with the keypoints around where it is expected, or along its "
          "epipolar curve."),
      FRONTEND_PARAM(
          matching, window_px, {12, 2, 200, "px"}, "Search radius",
          "Around a prediction from known motion and depth. It is four times this where either "
          "is unknown."),
      FRONTEND_PARAM(
          matching, patience, {3, 0, 20, "images"}, "Patience",
          "How many images in a row a feature may find no keypoint in before it is lost."),

      FRONTEND_PARAM(orb, levels, {8, 1, 12}, "Levels", "The sizes at which corners are sought."),
      FRONTEND_PARAM(orb, scale, {1.2, 1.05, 2, "x"}, "Step between levels",
                     "How much smaller each level is than the one before."),
      FRONTEND_PARAM(orb, max_bits, {80, 8, 128, "bits"}, "Largest distance",
                     "Descriptors that differ in more of their 256 bits do not match."),
      FRONTEND_PARAM(orb, ratio, {0.95, 0.3, 1}, "Ratio test",
                     "A match must be nearer than this share of the best at another spot."),

      FRONTEND_PARAM(learned, min_score, {0.01, 0.0001, 0.9}, "Least score",
                     "A keypoint that the network scores lower is left out."),
      FRONTEND_PARAM(
          learned, temperature, {0.04, 0.02, 1}, "Sinkhorn temperature",
          "Similarities are divided by this. Lower values give the best partner more of the "
          "weight."),
      FRONTEND_PARAM(learned, dustbin, {0.5, 0, 1}, "Dustbin",
                     "The cosine similarity at which a feature would as soon stay unmatched."),
      FRONTEND_PARAM(learned, iterations, {20, 1, 200}, "Sinkhorn iterations",
                     "Rounds of balancing the rows and the columns."),
      FRONTEND_PARAM(
          learned, min_confidence, {0.2, 0, 1}, "Least confidence",
          "The share of the assignment that a match must get, from Sinkhorn or from attention."),

      PARAM(thermal, conditioning, on(), "Condition thermal images",
            "Remove dead pixels, blur and equalise each thermal image at its full depth before "
            "tracking."),
      PARAM(thermal, remove_stripes, on(), "Remove stripes",
            "Learn the offsets of the sensor's columns and rows as the scene goes by, and subtract "
            "them."),
      PARAM(thermal, blur_px, {1, 0, 3, "px"}, "Blur",
            "The deviation of the 3 x 3 Gaussian that weakens fixed-pattern noise; 0 for none."),
      PARAM(thermal, clip_limit, {3, 1, 40, "x"}, "CLAHE clip limit",
            "How much more than a plain stretch a tile's contrast may be raised."),
      PARAM(thermal, tiles, {6, 1, 16}, "CLAHE tiles",
            "Tiles along each side. More of them follow local contrast more closely."),
      PARAM(thermal, max_noise, {1.5, 0.2, 30, "levels"}, "Most noise",
            "Contrast is not raised so far that the sensor's noise exceeds this. It keeps corners "
            "off a blank scene's noise."),

      PARAM(gates, fixed_pattern, on(), "Fixed-pattern gate",
            "Drop a thermal camera's feature that stays on its pixel while the scene moves."),
      PARAM(gates, fixed_features, on(), "Fixed-feature gate",
            "Hold back a visual camera's feature that stays on its pixel while the camera turns, "
            "as the airframe, dirt and a projector's dots do."),
      PARAM(gates, gradient, off(), "Gradient gate",
            "Refuse a new corner whose 5 x 5 Sobel gradient is weak."),
      PARAM(gates, min_gradient, {1, 0.1, 50, "levels/px"}, "Least gradient",
            "What the gradient gate asks for."),
      PARAM(gates, descriptor, off(), "Descriptor gate",
            "Drop a feature whose ORB descriptor no longer matches its reference."),
      PARAM(gates, descriptor_bits, {80, 8, 128, "bits"}, "Descriptor distance",
            "The most of its 256 bits that may differ."),
      PARAM(gates, epipolar, off(), "Epipolar gate",
            "Hold back a feature that moves against the others since the reference image, and drop "
            "one that does so in most images."),
      PARAM(gates, epipolar_px, {1.5, 0.2, 20, "px"}, "Epipolar distance",
            "How far a feature may lie from its epipolar line."),
      PARAM(gates, reference_images, {10, 2, 100}, "Reference interval",
            "Images after which the descriptor and epipolar gates take a new reference."),
      PARAM(gates, centre_feature, off(), "Keep a central feature",
            "Detect in the central 20% of the image whenever it is empty, so that the range finder "
            "has a feature to measure."),
      PARAM(gates, triangulation, off(), "Triangulation gate",
            "A feature becomes a landmark only after RANSAC has triangulated it, unless there are "
            "too few landmarks."),
      PARAM(gates, min_observations, {10, 2, 30}, "Least observations",
            "The views that triangulation waits for."),
      PARAM(gates, timeout_s, {0.5, 0.05, 5, "s"}, "Longest wait",
            "After this a feature without parallax may serve as a fallback, as in a hover."),
      PARAM(gates, reprojection_px, {2, 0.3, 20, "px"}, "Triangulation error",
            "A view further than this from the triangulated point is left out, and a feature with "
            "too many such views is dropped."),
      PARAM(gates, max_condition, {10000, 100, 1e6}, "Worst conditioning",
            "The condition number of a feature's rays above which it has too little parallax."),
      PARAM(gates, range_tolerance, {0.3, 0.02, 2}, "Range tolerance",
            "The share by which a central feature's depth may differ from the range finder's."),
      PARAM(gates, max_new, {60, 5, 1000}, "Most new landmarks",
            "When more features pass at one keyframe, only the best conditioned 80% are taken."),

      PARAM(prefilter, low_pass, oneOf({"off", "chebyshev2", "butterworth", "moving_average"}, 0),
            "Low-pass",
            "What takes rotor vibration out of the IMU's samples before they are thinned."),
      PARAM(prefilter, order, {4, 1, 20}, "Order",
            "Of the Chebyshev or Butterworth filter. A higher one cuts more sharply and delays "
            "more."),
      PARAM(prefilter, cutoff_hz, {60, 1, 2000, "Hz"}, "Cut-off",
            "Where a Chebyshev II filter's stop band begins, far above its 3 dB point; a "
            "Butterworth filter's 3 dB point."),
      PARAM(prefilter, stop_band_db, {40, 4, 120, "dB"}, "Stop band",
            "The least attenuation of a Chebyshev II filter above its cut-off."),
      PARAM(prefilter, average_samples, {10, 1, 200}, "Averaged samples",
            "The length of the moving average."),
      PARAM(prefilter, notch_hz, {0, 0, 2000, "Hz"}, "Notch",
            "A frequency to take out, with or without a low-pass; 0 for none."),
      PARAM(prefilter, notch_width_hz, {20, 0.5, 500, "Hz"}, "Notch width",
            "Between the notch's 3 dB points."),
      PARAM(prefilter, output_rate_hz, {0, 0, 2000, "Hz"}, "Output rate",
            "Only every n-th sample is kept, for a rate of at least this; 0 keeps all."),
      PARAM(prefilter, remove_delay, on(), "Remove the delay",
            "Stamp each filtered sample with the time that it stands for. Without this the IMU "
            "lags the cameras."),
      PARAM(prefilter, even_stamps, off(), "Even out the stamps",
            "For an IMU that is stamped on arrival, in bursts: put its samples on an even clock. "
            "Their mean delay stays; the doctor finds it as a time offset. Leave it off if single "
            "samples get lost."),

      PARAM(ekf, gyro_noise, {0.002, 1e-5, 0.5, "rad/s/sqrt(Hz)"}, "Gyroscope noise",
            "Process noise. Higher values follow the smoother's attitude more closely."),
      PARAM(
          ekf, accel_noise, {0.1, 1e-4, 10, "m/s^2/sqrt(Hz)"}, "Accelerometer noise",
          "Process noise. Higher values follow the smoother's position and velocity more closely."),
      PARAM(ekf, attitude_deg, {0.05, 0.001, 10, "deg"}, "Attitude noise",
            "How much the smoother's attitude scatters from frame to frame."),
      PARAM(ekf, position_m, {0.01, 1e-4, 10, "m"}, "Position noise",
            "How much the smoother's position scatters. Higher values give a smoother path that "
            "follows it later."),
      PARAM(ekf, velocity_m_s, {0.05, 1e-3, 10, "m/s"}, "Velocity noise",
            "How much the smoother's velocity scatters."),
      PARAM(ekf, latency_s, {0.04, 0, 1, "s"}, "Latency",
            "In a replay, how long the smoother is taken to need for a frame."),
      PARAM(ekf, blend_s, {0.1, 0, 5, "s"}, "Blend",
            "The time constant with which a correction reaches the output; 0 lets it jump."),

      PARAM(range, enabled, off(), "Use the range finder",
            "Give the features near its spot their depth, and so the flight its scale."),
      PARAM(range, noise_m, {0.1, 0.005, 5, "m"}, "Range noise",
            "The standard deviation of one reading."),
      PARAM(range, acceleration, {10, 0.1, 100, "m/s^2/sqrt(Hz)"}, "Range acceleration",
            "How quickly the range's rate may change. Raise it if good readings are rejected over "
            "rough ground."),
      PARAM(range, gate, {4, 1, 50, "sigma"}, "Range gate",
            "A reading further than this from the filter's prediction is a spike."),
      PARAM(range, ground_slope, {0.3, 0.01, 3}, "Ground slope",
            "How steep the ground may be between the spot and a feature near it. Raise it over "
            "trees and buildings."),

      PARAM(baro, enabled, off(), "Use the barometer", "Hold the height to the barometer's."),
      PARAM(baro, noise_m, {1, 0.05, 20, "m"}, "Height noise",
            "The standard deviation of the barometer's height at rest, slow drift included."),
      PARAM(baro, speed_error, {0.5, 0, 2}, "Error in motion",
            "Without a model, the share of the dynamic pressure by which the barometer may be "
            "wrong."),
      PARAM(baro, scale_error, {0.03, 0, 0.2}, "Error with height",
            "The share of the climb by which it may be wrong: 0.035 for each 10 K that the day is "
            "off the standard atmosphere."),
      PARAM(baro, correlation_s, {20, 0.1, 600, "s"}, "Height error lasts",
            "All readings within this time count as one."),

      PARAM(heading, enabled, off(), "Use the autopilot's heading",
            "Align the world with the autopilot's, and hold the heading to it. Its roll and pitch "
            "are not used."),
      PARAM(heading, noise_deg, {3, 0.1, 30, "deg"}, "Heading noise",
            "The standard deviation of its heading. A reading five times as far off is rejected."),
      PARAM(heading, correlation_s, {30, 0.1, 600, "s"}, "Heading error lasts",
            "All readings within this time count as one."),

      PARAM(flat_field, enabled, off(), "Schedule corrections",
            "Say in each frame's report whether a thermal camera should close its shutter now."),
      PARAM(flat_field, period_s, {60, 0, 3600, "s"}, "Due after",
            "A correction is due this long after the last; with 0, only when the camera asks."),
      PARAM(flat_field, max_speed_m_s, {5, 0.1, 100, "m/s"}, "Highest speed",
            "In faster flight a correction is deferred."),
      PARAM(flat_field, max_rate_rad_s, {0.5, 0.01, 10, "rad/s"}, "Fastest turn",
            "In a faster turn a correction is deferred."),
      PARAM(flat_field, max_defer_s, {120, 0, 3600, "s"}, "Longest deferral",
            "After this it is made whatever the motion."),

      PARAM(imu, gyro_noise_scale, {2, 0.1, 100, "x"}, "Gyroscope noise",
            "Multiplies the rig's noise density, which is measured at rest and so leaves out "
            "vibration."),
      PARAM(imu, accel_noise_scale, {4, 0.1, 100, "x"}, "Accelerometer noise",
            "Multiplies the rig's noise density. Raise it for a frame that vibrates."),
      PARAM(imu, gyro_walk_scale, {1, 0.01, 100, "x"}, "Gyroscope bias walk",
            "Multiplies the rig's random walk. Raise it while the sensor warms up."),
      PARAM(imu, accel_walk_scale, {1, 0.01, 100, "x"}, "Accelerometer bias walk",
            "Multiplies the rig's random walk. Raise it while the sensor warms up."),
      PARAM(imu, adapt_noise, on(), "Follow the flight",
            "Raise the two noise densities as far as the flight's vibration asks for."),
      PARAM(imu, screen, on(), "Screen the samples",
            "Treat spikes and clipped, frozen or all-zero samples as missing. They are reported "
            "either way."),

      PARAM(calibration, enabled, on(), "Calibrate in flight",
            "Refine each camera's time offset, readout time, pose, focal length and principal "
            "point. Without this the rig's values are held."),
      PARAM(calibration, max_offset_ms, {100, 0, 250, "ms"}, "Largest clock error",
            "How far from the rig's time offset a start searches. Until then, frames wait that "
            "much longer for the IMU."),
      PARAM(calibration, readout_ms, {10, 0.01, 50, "ms"}, "Readout time",
            "The standard deviation of a camera's readout time, where the rig states none."),
      PARAM(calibration, position_mm, {0.2, 0.001, 100, "mm"}, "Camera position",
            "The standard deviation of a camera's position, where the rig states none."),
      PARAM(calibration, principal_point_px, {0.2, 0.001, 50, "px"}, "Principal point",
            "The standard deviation of a camera's principal point, where the rig states none."),
      PARAM(calibration, clock_walk_ms, {0.02, 0, 10, "ms/sqrt(s)"}, "Clock wander",
            "How fast the time offset may wander, beside a steady drift."),

      PARAM(keyframe, min_connected, {0.75, 0.1, 1}, "Least connected share",
            "A keyframe is taken when, in any camera, a smaller share of the tracks is tied to "
            "landmarks."),
      PARAM(keyframe, min_interval_s, {0.15, 0.01, 2, "s"}, "Shortest interval",
            "Keyframes are at least this far apart, so that the window spans enough motion."),
      PARAM(keyframe, max_interval_s, {0.35, 0.05, 5, "s"}, "Longest interval",
            "A keyframe is taken after this long, whatever the cameras see."),

      PARAM(keyframe, every_frames, {0, 0, 100}, "Fixed interval",
            "Take a keyframe every so many frames instead; 0 for the rules above."),

      PARAM(smoother, keyframes, {10, 3, 30}, "Window length",
            "Keyframes that are optimised together. Older ones are summarised in a prior."),
      PARAM(smoother, persistent_landmarks, {0, 0, 150}, "Persistent landmarks",
            "Landmarks that may outlive the window instead of starting anew. They suit long "
            "hovers; in flight they also keep the slow creep of their features."),
      PARAM(smoother, iterations, {2, 1, 20}, "Iterations",
            "The most solver steps for a keyframe. Other frames take one."),
      PARAM(smoother, pixel_noise_px, {0.5, 0.05, 5, "px"}, "Pixel noise",
            "The standard deviation of a feature's position. Lower values trust the cameras more "
            "than the IMU."),
      PARAM(smoother, noise_by_feature, on(), "Noise of each feature",
            "Start each feature at the pixel noise, then learn its own from how well it fits. A "
            "sharp corner comes to count for more than a blurred or sliding one."),
      PARAM(smoother, robust_scale, {1, 0.3, 20, "sigma"}, "Robust loss scale",
            "A feature this far from its landmark counts half (Cauchy loss)."),
      PARAM(smoother, outlier_px, {2.5, 0.5, 30, "px"}, "Outlier distance",
            "A feature further than this from its landmark is dropped."),

      PARAM(smoother, solver, oneOf({"cholesky", "pcg"}, 0), "Solver",
            "'cholesky' takes exact Gauss-Newton steps; 'pcg' takes Levenberg-Marquardt steps by a "
            "capped number of conjugate gradients."),
      PARAM(smoother, pcg_iterations, {50, 1, 500}, "PCG iterations", "The cap for each step."),
      PARAM(smoother, relinearise_deg, {0, 0, 5, "deg"}, "Relinearise after",
            "Between keyframes, landmarks that are out of sight keep their linearisation until the "
            "keyframes' views of them shift by this; 0 always relinearises."),

      PARAM(observer, enabled, off(), "Observer",
            "Leave velocities and biases out of the smoother while the cameras and the IMU agree."),
      PARAM(observer, max_deg, {0.1, 0.005, 5, "deg"}, "Agreement",
            "How far the cameras' pose may lie from the IMU's prediction: as a turn, or as a shift "
            "seen from the scene."),
      PARAM(observer, max_interval_s, {0.5, 0.05, 10, "s"}, "Longest skip",
            "The first keyframe after this long is solved with the IMU in any case."),

      PARAM(odometry, use_imu, on(), "Fuse the IMU",
            "Predict with the IMU in a loose EKF, where the rig and the log have one."),
      PARAM(odometry, process_noise, {2, 0.05, 200, "x"}, "Process noise",
            "Multiplies the IMU's white noise in that EKF. Higher values follow the cameras more "
            "closely."),
      PARAM(odometry, measurement_noise, {1, 0.05, 200, "x"}, "Measurement noise",
            "Multiplies the deviation of each visual step, as its own residuals give it. Higher "
            "values follow the IMU more closely."),
      PARAM(odometry, inlier_px, {1.5, 0.2, 20, "px"}, "Inlier distance",
            "A feature further than this from where the step puts it is dropped."),
      PARAM(odometry, min_inliers, {12, 6, 200}, "Fewest inliers",
            "A step with fewer observations that agree is not used."),

      PARAM(loop, enabled, off(), "Close loops",
            "Recognise places, and correct the path beside the live one. The live pose is never "
            "changed."),
      PARAM(loop, keyframe_s, {0.4, 0.1, 5, "s"}, "Keyframe interval",
            "Between the keyframes of the map; five times this at rest. Memory follows their "
            "number."),
      PARAM(loop, gate, on(), "Direction-and-radius gate",
            "Search only places that are near, that face the same way, and since which the rig has "
            "turned back."),
      PARAM(loop, radius_baselines, {20, 1, 1000, "x"}, "Radius",
            "In stereo baselines. It is at least 0.8 of the scene's distance, and the drift is "
            "added."),
      PARAM(loop, drift_percent, {1.5, 0.05, 30, "%"}, "Worst drift",
            "Of the distance flown. It widens the radius, and a loop that needs a larger "
            "correction is refused as a look-alike."),
      PARAM(loop, min_age_s, {5, 1, 600, "s"}, "Youngest place",
            "A place seen more recently closes no loop, unless tracking was lost since."),
      PARAM(loop, consistent_keyframes, {3, 1, 10}, "Consistent keyframes",
            "How many in a row must find the same correction."),
      PARAM(loop, min_matches, {20, 8, 200}, "Fewest matches",
            "Landmarks of the earlier place that must be found again in the right spots."),
      PARAM(loop, rest_s, {5, 0, 600, "s"}, "Rest after a loop",
            "No further loop is sought for this long, unless tracking is lost."),
      PARAM(loop, bundle_adjustment, on(), "Full bundle adjustment",
            "At the end, refine all keyframes and landmarks, and not only the pose graph."),

      PARAM(
          start, method, oneOf({"joint", "inertial"}, 0), "Method",
          "'inertial' finds gravity, biases and velocities with the cameras' poses held, which is "
          "coarse but cheap, and takes the whole duration with stereo too. 'joint' solves for all "
          "at once."),
      PARAM(start, duration_s, {1.9, 0.5, 5, "s"}, "Start in motion",
            "The motion gathered to find gravity, velocity, biases and scale without stereo. A "
            "start with stereo or at rest is quicker."),
      PARAM(start, gyro_bias_rad_s, {0.1, 0.001, 1, "rad/s"}, "Gyroscope bias",
            "The standard deviation of the gyroscope's bias at switch-on."),
      PARAM(start, accel_bias_m_s2, {0.1, 0.005, 2, "m/s^2"}, "Accelerometer bias",
            "The standard deviation of the accelerometer's bias at switch-on."),

      PARAM(start, camera_turn_deg, {0.05, 0.001, 2, "deg"}, "Camera alignment",
            "The standard deviation of each camera's rotation, where the rig states none."),

      PARAM(start, focal_error_percent, {0.05, 0.0001, 2, "%"}, "Focal length",
            "The standard deviation of each camera's focal length, where the rig states none."),

      PARAM(start, on_ground, off(), "Start on the ground",
            "Start from the IMU alone while it is steady and no image moves, so a camera may see "
            "nothing before take-off."),
      PARAM(start, ground_s, {2, 0.5, 10, "s"}, "Time on the ground",
            "How long the IMU is averaged for that."),

      PARAM(rest, enabled, on(), "Hold still at rest",
            "Pin velocity and position while both the images and the IMU show no motion."),
      PARAM(rest, max_flow_px, {0.5, 0.05, 5, "px"}, "Image motion at rest",
            "The rig may be at rest while most features move less than this in half a second."),

      PARAM(rest, origin_prior, off(), "Hold the origin",
            "After a start on the ground, draw the position to where it began until take-off."),
      PARAM(rest, constant_velocity, off(), "Hold a steady velocity",
            "While the IMU is steady, take its specific force for gravity."),
      PARAM(rest, max_rate_rad_s, {0.01, 0.001, 0.5, "rad/s"}, "Steady turn rate",
            "The IMU is steady while its means over tenths of a second turn less than this."),
      PARAM(rest, max_accel_m_s2, {0.1, 0.005, 2, "m/s^2"}, "Steady acceleration",
            "The same for its acceleration."),

      PARAM(health, max_speed_m_s, {100, 1, 1000, "m/s"}, "Highest speed",
            "A faster estimate counts as divergence, and the estimator restarts."),
      PARAM(health, max_coast_s, {5, 0.5, 120, "s"}, "Longest coast",
            "How long to fly on the IMU alone before giving up and restarting."),
  };
}

#undef FRONTEND_PARAM
#undef PARAM

}  // namespace

std::span<const ParamDeclaration> paramDeclarations() {
  static const std::vector<ParamDeclaration> kDeclarations = declareAll();
  return kDeclarations;
}

std::span<const FileParam> fileParams() {
  static const std::vector<FileParam> kFiles{
      {"frontend.learned.model", &Params::Learned::model, "keypoints.onnx", "Network",
       "Finds and describes keypoints: SuperPoint, XFeat or ALIKE."},
      {"frontend.learned.matcher", &Params::Learned::matcher, "matcher.onnx", "Matcher",
       "LightGlue or LighterGlue, trained for that network. Without one, Sinkhorn matches the "
       "descriptors as they are."}};
  return kFiles;
}

std::span<const ParamGroup> paramGroups() {
  static const std::vector<ParamGroup> kGroups{{"threshold", "Adaptive threshold", true},
                                               {"frontend", "Feature tracking"},
                                               {"frontend.matching", "Keypoint matching"},
                                               {"frontend.orb", "ORB features"},
                                               {"frontend.learned", "Learned features"},
                                               {"thermal", "Thermal images"},
                                               {"gates", "Feature gates"},
                                               {"prefilter", "IMU filter", true},
                                               {"ekf", "Output EKF", true},
                                               {"range", "Range finder"},
                                               {"baro", "Barometer"},
                                               {"heading", "Heading"},
                                               {"flat_field", "Flat-field corrections"},
                                               {"imu", "IMU noise", true},
                                               {"calibration", "Calibration in flight"},
                                               {"stages", "Stages", true},
                                               {"keyframe", "Keyframes"},
                                               {"smoother", "Smoother"},
                                               {"observer", "Observer"},
                                               {"odometry", "Stereo odometry and its EKF"},
                                               {"loop", "Loop closure"},
                                               {"start", "Start"},
                                               {"rest", "Rest"},
                                               {"health", "Divergence"}};
  return kGroups;
}

}  // namespace boresight
