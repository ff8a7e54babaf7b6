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
/// The first heading and position are a choice, so they add next to nothing to the covariance.
constexpr double kGaugeSigma = 1e-4;
constexpr int kWideIterations = 8;
constexpr int kGrowIterations = 4;
constexpr int kFinishIterations = 30;
constexpr double kFinishGain = 0.01;
/// Until the flight has shown how stiff the cameras' mount is.
constexpr double kFirstShakeRad = kSlightShakeDeg * kDegree;

ImuNoise loosened(ImuNoise noise) {
  noise.accel = kLooseAccelNoise;
  return noise;
}

/// Until the path has a scale, it has no heading to find either.
void setFirstPrior(Window& window, const Params& params, bool has_scale = false) {
  StateError sigmas = firstSigmas(params);
  if (!has_scale) sigmas[kTurn + 2] = kGaugeSigma;
  const NavState mean{window.frames.front().state.world_from_body, Vector3d::Zero(), {}};
  window.prior = std::make_shared<const Prior>(Prior::first(mean, sigmas, window.corrections));
}

/// For a guess that may be tens of pixels off: the loss starts wide.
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
           return landmark.sightings.size() > 1 &&
                  std::ranges::any_of(landmark.sightings,
                                      [](const Sighting& s) { return s.seen.range.has_value(); });
         }) >= 3;
}

/// Gives a grown window the clocks' offset, and the gyroscope its true weight.
void alignClocks(Window& window, bool at_rest, const BackendFrame& lent) {
  const ImuBuffer& imu = lent.imu.conditioned();
  const SolverOptions options = solverOptions(lent.params, kGrowIterations);
  if (!at_rest)
    shiftInTime(window, findTimeShift(window, imu, loosened(lent.noise), options.cost,
                                      clockReachS(lent.params)));
  reintegrate(window, imu, loosened(lent.noise));
  window.placeExposures(imu);
  Solver solver;
  solveFromAfar(solver, window, options);
}

std::optional<CalibrationPosterior> solveJointly(Window& window, const BackendFrame& lent) {
  SolverOptions options = solverOptions(lent.params, kFinishIterations);
  Solver solver;
  if (!lent.params.calibration.enabled) {
    options.least_gain = kFinishGain;
    solver.solve(window, options);
    return std::nullopt;
  }
  // No value is trusted until the solve has shown that it may be.
  window.calibration_prior =
      std::make_shared<const CalibrationPrior>(lent.calibration.prior()->widest());
  options.cost.calibrating = true;
  SolverSummary solved = solveFromAfar(solver, window, options);
  window.placeExposures(lent.imu.conditioned());
  options.least_gain = kFinishGain;
  return solver.settleCalibration(window, options, Executor(), solved);
}

void removeStartOutliers(SolvedStart& start, double outlier_px) {
  std::vector<Landmark>& landmarks = start.window.landmarks;
  std::vector<std::size_t> before;
  before.reserve(landmarks.size());
  for (const Landmark& landmark : landmarks) before.push_back(landmark.sightings.size());
  removeOutliers(start.window, outlier_px);
  for (std::size_t i = 0; i < landmarks.size(); ++i) {
    start.sightings += std::max<std::size_t>(before[i], 1) - 1;
    start.inliers += std::max<std::size_t>(landmarks[i].sightings.size(), 1) - 1;
    if (3 * landmarks[i].sightings.size() <= 2 * before[i] && before[i] > 0)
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
    if (landmark.sightings.size() < 2 || landmark.sightings[0].frame != landmark.sightings[1].frame)
      return false;
    const std::vector<Exposure>& cameras = window.frames[landmark.sightings[0].frame].exposures;
    const double baseline_m = (cameras[landmark.sightings[0].seen.camera].mount.translation -
                               cameras[landmark.sightings[1].seen.camera].mount.translation)
                                  .norm();
    return baseline_m * landmark.point.z() *
               landmark.sightings[0].seen.pixel_by_bearing.row(0).norm() >
           4.0 * pixel_noise_px;
  };
  return std::cmp_greater_equal(std::ranges::count_if(window.landmarks, ranged_at_once),
                                kFewestStartFeatures);
}

void growStart(Window& window, const Measurements& frame, const BackendFrame& lent,
               double clock_reach_s) {
  const auto add = [&](const NavState& state, std::shared_ptr<const InertialFactor> motion) {
    window.addLandmarks(window.addFrame({frame.time, state, frame.exposures, std::move(motion)},
                                        frame.observations),
                        frame.scene_inverse_depth);
    window.frames.back().shake_sigma_rad = kFirstShakeRad;
  };
  if (window.frames.empty()) {
    window.corrections = lent.calibration.corrections();
    add({}, nullptr);
    return;
  }
  const ImuBuffer& imu = lent.imu.conditioned();
  const Nanoseconds from = window.frames.back().time;
  NavState& last = window.frames.back().state;
  ImuNoise noise = loosened(lent.noise);
  noise.gyro = gyroNoiseOffClock(imu, from, frame.time, clock_reach_s, noise.gyro);
  const Preintegration motion(imu, from, frame.time, last.bias, noise);
  if (window.frames.size() == 1) {
    last.world_from_body.rotation = rotationBetween(motion.delta({}).velocity, Vector3d::UnitZ());
    setFirstPrior(window, lent.params);
  }
  NavState guess = last;
  guess.world_from_body = {motion.predict(last).world_from_body.rotation,
                           last.world_from_body.translation + motion.duration() * last.velocity};
  add(guess, std::make_shared<const InertialFactor>(motion));
  Solver solver;
  solveFromAfar(solver, window, solverOptions(lent.params, kGrowIterations));
}

SolvedStart solveStart(Window window, bool at_rest, const BackendFrame& lent) {
  const Params& params = lent.params;
  const ImuBuffer& imu = lent.imu.conditioned();
  if (clockReachS(params) > 0.0) alignClocks(window, at_rest, lent);
  reintegrate(window, imu, lent.noise);
  alignWithImu(window,
               at_rest || hasStereo(window, params.smoother.pixel_noise_px) || hasRanges(window));
  for (std::size_t i = 1; i < window.frames.size() && at_rest; ++i) {
    window.frames[i].at_rest = window.frames.back().time - window.frames[i - 1].time <=
                               StillnessDetector::kSpan + kSecond / 10;
  }
  const bool joint = params.start.method == StartMethod::kJoint;
  SolvedStart start{std::move(window)};
  if (!joint) start.fault = estimateInertialOnly(start.window, imu, params.start, lent.noise);
  setFirstPrior(start.window, params, true);
  start.window.placeExposures(imu);
  triangulate(start.window, solverOptions(params, 0));
  if (joint) start.calibration = solveJointly(start.window, lent);
  reintegrate(start.window, imu, lent.noise);
  removeStartOutliers(start, params.smoother.outlier_px);

  // Poses that were held leave the IMU a misfit, which the inertial-only estimate has judged.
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
