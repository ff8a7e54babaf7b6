#pragma once

#include "calib/inertial/excitation.h"
#include "calib/result/verdict.h"
#include "io/report/finding.h"
#include "workbench/batch/batch_input.h"
#include "workbench/batch/feature_errors.h"
#include "workbench/batch/flight_agreement.h"
#include "workbench/batch/held_out.h"
#include "workbench/batch/judged_values.h"

namespace boresight {

struct FlightCamera {
  Camera before;  ///< As the rig states it.
  /// The result. What the flight leaves unobservable is as in `before`, if that has it.
  Camera camera;
  JudgedCamera judged = {};
  double drift = 0.0;           ///< Of its clock against the IMU's, in seconds per second.
  double model_error_px = 0.0;  ///< The RMS radial error that its lens model leaves.
  std::size_t views = 0;
  std::vector<double> misfits_s = {};  ///< The times of the views of whose features few fit.
  FeatureErrors::Sum errors = {};
  FeatureCounts features = {};
  std::vector<Vector2d> errors_px = {};  ///< Each view's time in seconds and RMS error.
};

/// One log's batch trajectory.
struct FlightPath {
  std::string name;
  Trajectory poses;
  double deviation_m = 0.0;  ///< Its expected ATE.
  std::size_t frames = 0;
  std::size_t restarts = 0;
  std::size_t revisits = 0;
  std::size_t breaks = 0;  ///< The places that the IMU does not span.
};

struct FlightCalibration {
  std::vector<std::shared_ptr<const Log>> logs;
  Findings findings = {};  ///< The gravest first.
  bool solved = false;     ///< Otherwise there are only findings.
  Rig before = {};
  bool guessed = false;  ///< The solution did not start from the rig's poses.
  std::vector<FlightCamera> cameras = {};
  std::vector<JudgedPair> pairs = {};  ///< The cameras that share features.
  std::vector<FlightPath> paths = {};

  Imu imu = {};  ///< With the matrices below, if they are taken.
  /// What the flight shows of the IMU's scale and misalignment, on top of the rig's correction.
  Matrix3d gyro_matrix = Matrix3d::Identity();
  Matrix3d accel_matrix = Matrix3d::Identity();
  Matrix3d gyro_deviations = Matrix3d::Zero();
  Matrix3d accel_deviations = Matrix3d::Zero();
  bool matrices_taken = false;
  JudgedValue accel_scale = {};
  JudgedAxes gyro_axes = {};
  JudgedAxes accel_axes = {};
  /// Two cameras share features or a range finder is used, so the scale needs no acceleration.
  bool has_metric_depth = false;
  ImuNoise noise = {};             ///< In flight. Its random walks are the rig's.
  Vector2d noise_shares = {0, 0};  ///< The relative deviations of the gyroscope's and the other.
  /// The accelerometer's noise in flight over what the rig and the scatter of its samples explain.
  double accel_excess = 1.0;
  double shake_rad = 0.0;
  Excitation excitation = {};
  std::optional<HeldOutCheck> held_out = {};
  FlightAgreement agreement = {};

  [[nodiscard]] Verdict verdict() const { return verdictOf(findings); }
};

enum class HeldOutPart : std::uint8_t { kChecked, kSkipped };

/// Calibrates the rig and finds its path by a bundle adjustment of whole flights. Ground truth and
/// GPS are not looked at. Throws an Error for logs that do not fit the rig or have no IMU.
[[nodiscard]] FlightCalibration calibrateFlight(const BatchInput& input, HeldOutPart held_out,
                                                const Executor& executor, const Progress& progress);

/// The previous rig with the result. A camera that was left out stays as it is.
[[nodiscard]] Rig applyFlightCalibration(const Rig& previous, const FlightCalibration& calibration);

}  // namespace boresight
