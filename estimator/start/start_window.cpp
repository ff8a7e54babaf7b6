#include "estimator/start/start_window.h"

#include <algorithm>
#include <utility>

#include "estimator/report.h"
#include "estimator/smoother/smoother.h"
#include "estimator/start/inertial_alignment.h"
#include "estimator/start/inertial_start.h"
#include "estimator/start/stillness.h"
#include "estimator/start/time_search.h"

namespace boresight {
namespace {

/// In m/s^2/sqrt(Hz). With this noise the accelerometer only asks for a smooth path.
constexpr double kLooseAccelNoise = 2.0;
/// The first yaw and position only fix the gauge, so they should add almost nothing to the
/// covariance.
constexpr double kGaugeSigma = 1e-4;
constexpr int kWideIterations = 8;
constexpr int kGrowIterations = 4;
constexpr int kFinishIterations = 30;
constexpr double kFinishGain = 0.01;
/// The shake's standard deviation until the flight has shown how stiff the cameras' mount is.
constexpr double kFirstShakeRad = kSlightShakeDeg * kDegree;

ImuNoise loosened(ImuNoise noise) {
  noise.accel = kLooseAccelNoise;
  return noise;
}

/// Sets the prior on the first frame. Until the path has a scale, its yaw is held fixed too.
void setFirstPrior(Window& window, const Params& params, bool has_scale = false) {
  StateError sigmas = firstSigmas(params);
  if (!has_scale) sigmas[kTurn + 2] = kGaugeSigma;
  const NavState mean{window.frames.front().state.world_from_body, Vector3d::Zero(), {}};
  window.prior = std::make_shared<const Prior>(Prior::first(mean, sigmas, window.corrections));
}

/// Solves from a guess that may be tens of pixels off, with a widened robust loss first.
SolverSummary solveFromAfar(Solver& solver, Window& window, const SolverOptions& options) {
  SolverOptions wide = options;
  wide.iterations = kWideIterations;
  wide.cost.robust_scale *= 5.0;
  solver.solve(window, wide);
  return solver.solve(window, options);
}

/// Whether the range finder has given enough landmarks their depth.
bool hasRanges(const Window& window) {
  return std::ranges::count_if(window.landmarks, [](const Landmark& landmark) {
           return landmark.observations.size() > 1 &&
                  std::ranges::any_of(landmark.observations, [](const LandmarkObservation& s) {
                    return s.seen.range.has_value();
                  });
         }) >= 3;
}

/// Finds the time offset of a grown window, and solves it again with the gyroscope at its true
/// noise.
void alignClocks(Window& window, bool at_rest, const BackendFrame& context) {
  const ImuBuffer& imu = context.imu.conditioned();
  const SolverOptions options = solverOptions(context.params, kGrowIterations);
  if (!at_rest)
    shiftInTime(window, findTimeShift(window, imu, loosened(context.noise), options.cost,
                                      clockReachS(context.params)));
  reintegrate(window, imu, loosened(context.noise));
  window.placeExposures(imu);
  Solver solver;
  solveFromAfar(solver, window, options);
}

std::optional<CalibrationPosterior> solveJointly(Window& window, const BackendFrame& context) {
  SolverOptions options = solverOptions(context.params, kFinishIterations);
  Solver solver;
  if (!context.params.calibration.enabled) {
    options.least_gain = kFinishGain;
    solver.solve(window, options);
    return std::nullopt;
  }
  // Start with every slab active. settleCalibration then switches off those that the data do not
  // need.
  window.calibration_prior =
      std::make_shared<const CalibrationPrior>(context.calibration.prior()->widest());
  options.cost.calibrating = true;
  SolverSummary solved = solveFromAfar(solver, window, options);
  window.placeExposures(context.imu.conditioned());
  options.least_gain = kFinishGain;
  return solver.settleCalibration(window, options, Executor(), solved);
}

void removeStartOutliers(SolvedStart& start, double outlier_px) {
  std::vector<Landmark>& landmarks = start.window.landmarks;
  std::vector<std::size_t> before;
  before.reserve(landmarks.size());
  for (const Landmark& landmark : landmarks) before.push_back(landmark.observations.size());
  removeOutliers(start.window, outlier_px);
  for (std::size_t i = 0; i < landmarks.size(); ++i) {
    start.observations += std::max<std::size_t>(before[i], 1) - 1;
    start.inliers += std::max<std::size_t>(landmarks[i].observations.size(), 1) - 1;
    if (3 * landmarks[i].observations.size() <= 2 * before[i] && before[i] > 0)
      start.rejected.push_back(landmarks[i].id);
  }
  std::ranges::sort(start.rejected);
}

}  // namespace

double clockReachS(const Params& params) {
  return params.calibration.enabled ? 1e-3 * params.calibration.max_offset_ms : 0.0;
}

bool hasStereo(const Window& window, double pixel_noise_px) {
  const auto ranged_at_once = [&](const Landmark& landmark) {
    if (landmark.observations.size() < 2 ||
        landmark.observations[0].frame != landmark.observations[1].frame)
      return false;
    const std::vector<Exposure>& cameras = window.frames[landmark.observations[0].frame].exposures;
    const double baseline_m = (cameras[landmark.observations[0].seen.camera].mount.translation -
                               cameras[landmark.observations[1].seen.camera].mount.translation)
                                  .norm();
    return baseline_m * landmark.point.z() *
               landmark.observations[0].seen.pixel_by_bearing.row(0).norm() >
           4.0 * pixel_noise_px;
  };
  return std::cmp_greater_equal(std::ranges::count_if(window.landmarks, ranged_at_once),
                                kFewestStartFeatures);
}

void growStart(Window& window, const Measurements& frame, const BackendFrame& context,
               double clock_reach_s) {
  const auto add = [&](const NavState& state, std::shared_ptr<const InertialFactor> motion) {
    window.addLandmarks(window.addFrame({frame.time, state, frame.exposures, std::move(motion)},
                                        frame.observations),
                        frame.scene_inverse_depth);
    window.frames.back().shake_sigma_rad = kFirstShakeRad;
  };
  if (window.frames.empty()) {
    window.corrections = context.calibration.corrections();
    add({}, nullptr);
    return;
  }
  const ImuBuffer& imu = context.imu.conditioned();
  const Nanoseconds from = window.frames.back().time;
  NavState& last = window.frames.back().state;
  ImuNoise noise = loosened(context.noise);
  noise.gyro = gyroNoiseWithClockError(imu, from, frame.time, clock_reach_s, noise.gyro);
  const Preintegration motion(imu, from, frame.time, last.bias, noise);
  if (window.frames.size() == 1) {
    last.world_from_body.rotation = rotationBetween(motion.delta({}).velocity, Vector3d::UnitZ());
    setFirstPrior(window, context.params);
  }
  NavState guess = last;
  guess.world_from_body = {motion.predict(last).world_from_body.rotation,
                           last.world_from_body.translation + motion.duration() * last.velocity};
  add(guess, std::make_shared<const InertialFactor>(motion));
  Solver solver;
  solveFromAfar(solver, window, solverOptions(context.params, kGrowIterations));
}

SolvedStart solveStart(Window window, bool at_rest, const BackendFrame& context) {
  const Params& params = context.params;
  const ImuBuffer& imu = context.imu.conditioned();
  if (clockReachS(params) > 0.0) alignClocks(window, at_rest, context);
  reintegrate(window, imu, context.noise);
  alignWithImu(window,
               at_rest || hasStereo(window, params.smoother.pixel_noise_px) || hasRanges(window));
  for (std::size_t i = 1; i < window.frames.size() && at_rest; ++i) {
    window.frames[i].at_rest = window.frames.back().time - window.frames[i - 1].time <=
                               StillnessDetector::kSpan + kSecond / 10;
  }
  const bool joint = params.start.method == StartMethod::kJoint;
  SolvedStart start{std::move(window)};
  if (!joint) start.fault = estimateInertialOnly(start.window, imu, params.start, context.noise);
  setFirstPrior(start.window, params, true);
  start.window.placeExposures(imu);
  triangulate(start.window, solverOptions(params, 0));
  if (joint) start.calibration = solveJointly(start.window, context);
  reintegrate(start.window, imu, context.noise);
  removeStartOutliers(start, params.smoother.outlier_px);

  // Poses that were held fixed leave a large inertial misfit, so it is checked here only after a
  // joint solve. estimateInertialOnly has made its own check.
  const NavState& last = start.window.frames.back().state;
  if (joint) start.fault = findInertialFault(inertialMisfit(start.window), last.bias, params.start);
  if (start.fault.empty() && last.velocity.norm() > params.health.max_speed_m_s)
    start.fault = "the speed came out above health.max_speed_m_s";
  return start;
}

StateError firstSigmas(const Params& params) {
  StateError sigmas;
  sigmas << 1.0, 1.0, params.heading.enabled ? kDegree * params.heading.noise_deg : kGaugeSigma,
      Vector3d::Constant(kGaugeSigma), Vector3d::Constant(10.0),
      Vector3d::Constant(params.start.gyro_bias_rad_s),
      Vector3d::Constant(params.start.accel_bias_m_s2);
  return sigmas;
}

}  // namespace boresight
