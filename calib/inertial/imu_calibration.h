#pragma once

#include "calib/inertial/chain_solver.h"
#include "calib/inertial/excitation.h"
#include "calib/inertial/imu_options.h"

namespace boresight {

struct PlacedCamera {
  Camera camera;  ///< Posed relative to the IMU, once the calibration is solved.
  CameraDeviations deviations = {};
  std::size_t views = 0;
  std::size_t rejected = 0;   ///< Views that did not fit.
  std::size_t uncovered = 0;  ///< Views at which the IMU has no samples.
  std::size_t frozen = 0;     ///< Images that stood still while the rig turned.
  /// A thermal sensor's time constant, if its images show one. The time offset then refers to the
  /// mean time of the sensor's response.
  double lag_s = 0.0;
  std::size_t corners = 0;
  double rms_px = 0.0;
  double own_rms_px = 0.0;     ///< With each view at its own best pose, so without the IMU.
  Excitation excitation = {};  ///< While it saw the board.
  std::vector<Vector2d> correlation = {};  ///< See RateAlignment.
  std::vector<Vector2d> errors_px = {};    ///< Each view's time in seconds and RMS error.
};

/// The IMU's mean signal from one knot to the next, minus the biases, and the signal that the
/// solved path predicts.
struct SignalPair {
  double time_s = 0.0;
  bool continues = false;  ///< No gap separates it from the one before.
  ImuSample measured;
  ImuSample predicted;
};

struct ImuCalibration {
  std::shared_ptr<const Log> log;
  ImuOptions options;
  std::vector<PlacedCamera> cameras = {};
  bool solved = false;  ///< Otherwise there are only findings, correlations and excitations.
  Imu imu = {};         ///< With its correction, whose biases are the means over the recording.
  double gyro_excess = 1.0;  ///< See Chain.
  double accel_excess = 1.0;
  Vector3d gravity = gravityInWorld();  ///< In the board's frame.
  double scale = 1.0;                   ///< The board's, as it was used.
  ChainDeviations deviations = {};
  std::vector<SignalPair> signal_pairs = {};
  Findings findings = {};  ///< The gravest first.

  [[nodiscard]] Verdict verdict() const { return verdictOf(findings); }
};

/// Throws an Error unless each chosen camera has a lens for its images.
void checkLenses(const Log& log, const CaptureOptions& options);

/// Solves from a continuous capture and its log's IMU samples. `known` gives the noise, and any
/// matrices from an earlier calibration.
[[nodiscard]] ImuCalibration solveImu(const Capture& capture, std::vector<ImuSample> samples,
                                      const std::optional<Imu>& known, const ImuOptions& options,
                                      const Executor& executor, const Progress& progress);

/// Checks, captures and solves.
[[nodiscard]] ImuCalibration calibrateImu(const std::shared_ptr<const Log>& recording,
                                          const Target& target, CaptureOptions choice,
                                          const ImuOptions& options, const Executor& executor,
                                          const Progress& progress);

/// The previous rig with the cameras placed against the IMU. One that was not in the recording
/// keeps its pose against those that were.
[[nodiscard]] Rig applyImuCalibration(const Rig& previous, const ImuCalibration& calibration);

}  // namespace boresight
