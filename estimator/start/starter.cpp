#include "estimator/start/starter.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "estimator/smoother/smoother.h"
#include "estimator/start/inertial_alignment.h"
#include "estimator/start/inertial_start.h"
#include "estimator/start/stillness.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestFeatures = 12;
constexpr double kStartKeyframes = 10.0;
/// The share of a start in motion that is enough when stereo gives the scale.
constexpr double kStereoShare = 0.5;
/// In m/s^2/sqrt(Hz). With this noise the accelerometer only asks for a smooth path.
constexpr double kLooseAccelNoise = 2.0;
/// Until the path has a scale, the cameras are held as calibrated.
constexpr double kHeldSigma = 1e-6;
/// The first heading and position are a choice, so they add next to nothing to the covariance.
constexpr double kGaugeSigma = 1e-4;
constexpr int kGrowIterations = 8;
constexpr int kFinishIterations = 30;
constexpr double kLeastInlierShare = 0.6;
/// The mean of a right inertial factor's squared residual is at most 15.
constexpr double kWorstInertialFit = 300.0;

ImuNoise loosened(ImuNoise noise) {
  noise.accel = kLooseAccelNoise;
  return noise;
}

/// Until the path has a scale, it has no heading to find either.
void setFirstPrior(Window& window, const Params& params, bool has_scale = false) {
  StateError sigmas = firstSigmas(params);
  if (!has_scale) sigmas[kTurn + 2] = kGaugeSigma;
  const NavState mean{window.frames.front().state.world_from_body, Vector3d::Zero(), {}};
  window.prior = std::make_shared<const Prior>(Prior::first(
      mean, sigmas, window.corrections.size(),
      has_scale ? correctionSigmas(params.start) : CameraCorrection::Constant(kHeldSigma)));
}

void reintegrate(Window& window, const ImuNoise& noise) {
  for (std::size_t i = 1; i < window.frames.size(); ++i) {
    auto& inertial = window.frames[i].inertial;
    inertial = std::make_shared<const InertialFactor>(
        inertial->motion().redone(window.frames[i - 1].state.bias, noise));
  }
}

/// Whether enough landmarks are ranged by two cameras at once.
bool hasStereo(const Window& window, const CostModel& model) {
  const auto ranged_at_once = [&](const Landmark& landmark) {
    if (landmark.sightings.size() < 2 || landmark.sightings[0].frame != landmark.sightings[1].frame)
      return false;
    const std::vector<Pose>& cameras = window.frames[landmark.sightings[0].frame].body_from_camera;
    const double baseline_m = (cameras[landmark.sightings[0].seen.camera].translation -
                               cameras[landmark.sightings[1].seen.camera].translation)
                                  .norm();
    return baseline_m * landmark.point.z() *
               landmark.sightings[0].seen.pixel_by_bearing.row(0).norm() >
           4.0 * model.pixel_noise_px;
  };
  return std::cmp_greater_equal(std::ranges::count_if(window.landmarks, ranged_at_once),
                                kFewestFeatures);
}

/// Whether the range finder has given enough landmarks their depth.
bool hasRanges(const Window& window) {
  return std::ranges::count_if(window.landmarks, [](const Landmark& landmark) {
           return landmark.sightings.size() > 1 &&
                  std::ranges::any_of(landmark.sightings,
                                      [](const Sighting& s) { return s.seen.range.has_value(); });
         }) >= 3;
}

std::size_t sightingCount(const Window& window) {
  std::size_t count = 0;
  for (const Landmark& landmark : window.landmarks)
    count += landmark.sightings.size() - std::min<std::size_t>(1, landmark.sightings.size());
  return count;
}

/// Why a solved start cannot be trusted; empty if it can. Removes its outliers.
std::string findStartFault(Window& window, const Params& params) {
  const auto before = static_cast<double>(sightingCount(window));
  removeOutliers(window, params.smoother.outlier_px);
  const double share = static_cast<double>(sightingCount(window)) / std::max(before, 1.0);
  double fit = 0.0;
  for (std::size_t i = 1; i < window.frames.size(); ++i) {
    fit += window.frames[i]
               .inertial->residual(window.frames[i - 1].state, window.frames[i].state)
               .squaredNorm() /
           static_cast<double>(window.frames.size() - 1);
  }
  const NavState& last = window.frames.back().state;
  if (!(share >= kLeastInlierShare)) {
    return fmt::format(
        "only {:.0f}% of the features agree with the IMU; check the camera-IMU transform, the time "
        "offset and the IMU's units",
        100.0 * share);
  }
  // Poses that were held leave the IMU a misfit, which the inertial-only estimate has judged.
  if (!(fit < kWorstInertialFit || params.start.method == StartMethod::kInertial) ||
      !plausibleBias(last.bias, params.start))
    return kImuContradicts;
  if (last.velocity.norm() > params.health.max_speed_m_s)
    return "the speed came out above health.max_speed_m_s";
  return {};
}

}  // namespace

std::optional<Window> Starter::update(const Measurements& frame, const Params& params,
                                      const ImuNoise& noise) {
  if (window_.frames.empty()) {
    begin(frame, params, noise);
    return std::nullopt;
  }
  since_keyframe_.integrate(frame.steps);
  const double span_s = toSeconds(frame.time - window_.frames.front().time) + 0.002;
  const bool at_rest =
      params.rest.enabled && frame.still && span_s >= toSeconds(StillnessDetector::kSpan);
  const bool ready =
      at_rest || (window_.frames.size() > 2 &&
                  span_s >= params.start.duration_s *
                                (params.start.method == StartMethod::kJoint &&
                                         hasStereo(window_, solverOptions(params, 0).cost)
                                     ? kStereoShare
                                     : 1.0));
  // Cameras may take turns; only a frame that sees the window's landmarks again can extend it.
  const auto continued = std::ranges::count_if(window_.landmarks, [&](const Landmark& landmark) {
    return std::ranges::binary_search(frame.observations, landmark.id, {}, &Observation::id);
  });
  const bool blind = std::cmp_less(continued, kFewestFeatures);
  const double wait_s = params.start.duration_s / kStartKeyframes * (blind ? 2.0 : 1.0);
  if ((!ready || blind) && since_keyframe_.duration() < wait_s) return std::nullopt;

  if (!blind) {
    grow(frame, params, noise);
    if (!ready) return std::nullopt;
    if (std::optional<Window> started = finish(at_rest, params, noise)) return started;
  } else {
    failure_ =
        "too few features last; move more slowly, add light, or check the gyroscope's units and "
        "axes";
  }
  begin(frame, params, noise);
  return std::nullopt;
}

void Starter::begin(const Measurements& frame, const Params& params, const ImuNoise& noise) {
  window_ = {};
  if (frame.observations.size() < kFewestFeatures) {
    reason_ =
        "too few features; point the cameras at texture, or lower frontend.fast_threshold_min";
    return;
  }
  reason_ = failure_.empty() ? "gathering motion" : failure_;
  window_.addLandmarks(
      window_.addFrame({frame.time, {}, frame.body_from_camera, nullptr}, frame.observations),
      frame.scene_inverse_depth);
  since_keyframe_ = {{}, loosened(noise)};
  setFirstPrior(window_, params);
}

void Starter::grow(const Measurements& frame, const Params& params, const ImuNoise& noise) {
  NavState& last = window_.frames.back().state;
  if (window_.frames.size() == 1) {
    last.world_from_body.rotation =
        rotationBetween(since_keyframe_.delta({}).velocity, Vector3d::UnitZ());
    setFirstPrior(window_, params);
  }
  NavState guess = last;
  guess.world_from_body = {
      since_keyframe_.predict(last).world_from_body.rotation,
      last.world_from_body.translation + since_keyframe_.duration() * last.velocity};
  window_.addLandmarks(window_.addFrame({frame.time, guess, frame.body_from_camera,
                                         std::make_shared<const InertialFactor>(since_keyframe_)},
                                        frame.observations),
                       frame.scene_inverse_depth);
  // The guess may be tens of pixels off, so the loss starts wide.
  SolverOptions options = solverOptions(params, kGrowIterations);
  options.cost.robust_scale *= 5.0;
  Solver().solve(window_, options);
  Solver().solve(window_, solverOptions(params, kGrowIterations / 2));
  since_keyframe_ = {window_.frames.back().state.bias, loosened(noise)};
}

std::optional<Window> Starter::finish(bool at_rest, const Params& params, const ImuNoise& noise) {
  Window window = window_;
  SolverOptions options = solverOptions(params, kFinishIterations);
  options.least_gain = 0.01;
  reintegrate(window, noise);
  alignWithImu(window, at_rest || hasStereo(window, options.cost) || hasRanges(window));
  for (std::size_t i = 1; i < window.frames.size() && at_rest; ++i) {
    window.frames[i].at_rest = window.frames.back().time - window.frames[i - 1].time <=
                               StillnessDetector::kSpan + kSecond / 10;
  }
  const bool joint = params.start.method == StartMethod::kJoint;
  if (!joint && !estimateInertialOnly(window, params.start, noise)) {
    failure_ = kImuContradicts;
    return std::nullopt;
  }
  setFirstPrior(window, params, true);
  triangulate(window, options);
  if (joint) Solver().solve(window, options);
  reintegrate(window, noise);
  failure_ = findStartFault(window, params);
  if (!failure_.empty()) return std::nullopt;
  return window;
}

StateError firstSigmas(const Params& params) {
  StateError sigmas;
  sigmas << 1.0, 1.0, params.heading.enabled ? kDegree * params.heading.noise_deg : kGaugeSigma,
      Vector3d::Constant(kGaugeSigma), Vector3d::Constant(10.0),
      Vector3d::Constant(params.start.gyro_bias_rad_s),
      Vector3d::Constant(params.start.accel_bias_m_s2);
  return sigmas;
}

CameraCorrection correctionSigmas(const Params::Start& params) {
  const double turn_sigma = kDegree * params.camera_turn_deg;
  return {turn_sigma, turn_sigma, turn_sigma, 0.01 * params.focal_error_percent};
}

}  // namespace boresight
