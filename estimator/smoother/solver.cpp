#include "estimator/smoother/solver.h"

#include <algorithm>
#include <numeric>

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "estimator/smoother/pcg.h"

namespace boresight {
namespace {

/// This only guards against rounding: the prior constrains every direction that the factors do not.
constexpr double kRelativeDamping = 1e-12;
/// Without the IMU, one camera leaves the scale unobservable. This damping limits each step to
/// about a centimetre.
constexpr double kVisualDamping = 1e4;
constexpr int kMostHalvings = 5;
/// The Levenberg-Marquardt damping after a first failed step, as a fraction of the diagonal.
constexpr double kFirstDamping = 1e-9;
constexpr double kDampingGrowth = 30.0;
/// A landmark is ranged once its inverse depth is this many standard deviations from zero.
constexpr double kRangedSigmas = 8.0;
/// A very distant landmark never gets there, and is ranged once the standard deviation of its
/// inverse depth is below this, in 1 / m.
constexpr double kFarInverseDepthSigma = 0.003;

/// The step with every frame's velocity, biases and shake held fixed. Damping keeps a frame without
/// observations in place.
Eigen::VectorXd visualStep(const NormalEquations& system, std::size_t frames) {
  const Eigen::Index first = system.frameIndex(0);
  Eigen::ArrayX<Eigen::Index> free(first + kPoseSize * static_cast<Eigen::Index>(frames));
  std::iota(free.begin(), free.begin() + first, 0);
  for (Eigen::Index i = first; i < free.size(); ++i)
    free[i] = first + (i - first) / kPoseSize * kFrameSize + (i - first) % kPoseSize;
  Eigen::MatrixXd hessian = system.hessian(free, free);
  hessian.diagonal().array() += kVisualDamping;
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(hessian);
  Eigen::VectorXd step = Eigen::VectorXd::Zero(system.gradient.size());
  if (factors.info() == Eigen::Success) step(free) = factors.solve(-system.gradient(free)).eval();
  return step;
}

}  // namespace

void Solver::Work::remember(const Window& window) {
  corrections = window.corrections;
  gyro_gains = window.gyro_gains;
  states.resize(window.frames.size());
  std::ranges::transform(window.frames, states.begin(), &WindowFrame::state);
  shakes.resize(window.frames.size());
  std::ranges::transform(window.frames, shakes.begin(), &WindowFrame::shake);
  points.resize(window.landmarks.size());
  std::ranges::transform(window.landmarks, points.begin(), &Landmark::point);
}

void Solver::Work::move(Window& window, double share, double max_inverse_depth) const {
  for (std::size_t i = 0; i < system.cameras; ++i)
    window.corrections[i] =
        corrections[i] + share * step.segment<kCorrectionSize>(correctionIndex(i));
  if (system.calibrating())
    window.gyro_gains = gyro_gains + share * step.segment<kGyroGainsSize>(system.gainsIndex());
  for (std::size_t i = 0; i < states.size(); ++i) {
    window.frames[i].state =
        retract(states[i], share * step.segment<kStateSize>(system.frameIndex(i)));
    window.frames[i].shake = shakes[i] + share * step.segment<3>(system.frameIndex(i) + kShake);
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    Vector3d& point = window.landmarks[i].point;
    point = points[i] + share * landmark_steps[i];
    point.z() = std::clamp(point.z(), 0.0, std::max(max_inverse_depth, points[i].z()));
  }
}

void Solver::Work::linearise(const Window& window, const CostModel& model,
                             const Executor& executor) {
  system.linearise(window, model, window.persistentCount(), executor);
  system.hessian.diagonal() *= 1.0 + kRelativeDamping;
}

std::optional<double> Solver::Work::descend(Window& window, const SolverOptions& options,
                                            const Executor& executor, SolverSummary& summary) {
  const bool iterative = options.pcg_iterations > 0 && options.cost.inertial;
  if (!options.cost.inertial) {
    step = visualStep(system, window.frames.size());
  } else if (iterative) {
    step = conjugateGradientStep(system, options.pcg_iterations);
  } else {
    summary.covariance.reset();
    if (!cholesky.solve(system, window.frames.size(), step)) return std::nullopt;
    summary.covariance = cholesky.newestCovariance();
  }
  if (!step.allFinite()) return std::nullopt;

  remember(window);
  landmark_steps.resize(points.size());
  for (int halvings = 0; halvings <= kMostHalvings; ++halvings) {
    if (iterative && halvings > 0) {
      // The landmarks are already eliminated, so they are not damped; only the halved step length
      // restrains them.
      system.hessian.diagonal() *= 1.0 + kFirstDamping * std::pow(kDampingGrowth, halvings - 1);
      step = conjugateGradientStep(system, options.pcg_iterations);
    }
    if (iterative || halvings == 0) system.backSubstitute(step, landmark_steps);
    move(window, std::ldexp(1.0, -halvings), options.max_inverse_depth);
    if (const double tried = windowCost(window, options.cost, executor); tried <= summary.cost)
      return tried;
  }
  step.setZero();
  std::ranges::fill(landmark_steps, Vector3d::Zero());
  move(window, 0.0, options.max_inverse_depth);
  return std::nullopt;
}

SolverSummary Solver::solve(Window& window, const SolverOptions& options,
                            const Executor& executor) {
  Work& work = workFor(options.cost);
  work.linearise(window, options.cost, executor);
  SolverSummary summary{.cost = work.system.cost};
  while (summary.iterations < options.iterations) {
    if (summary.iterations > 0) work.linearise(window, options.cost, executor);
    const std::optional<double> reached = work.descend(window, options, executor, summary);
    if (!reached) break;
    const double gain = summary.cost - *reached;
    summary.cost = *reached;
    ++summary.iterations;
    if (gain < options.least_gain) break;
  }
  return summary;
}

std::optional<CalibrationPosterior> Solver::Work::posterior(std::size_t frames, bool factored) {
  if (!factored && !cholesky.solve(system, frames, step)) return std::nullopt;
  const Eigen::MatrixXd columns = cholesky.calibrationCovariance();
  const Eigen::MatrixXd covariance = columns.topRows(columns.cols());
  const Eigen::LLT<Eigen::MatrixXd> factors(covariance);
  if (factors.info() != Eigen::Success || !columns.allFinite()) return std::nullopt;
  const Eigen::MatrixXd root = factors.matrixL().solve(columns.bottomRows<kPoseSize>().transpose());
  return CalibrationPosterior{covariance, root.transpose() * root};
}

std::optional<CalibrationPosterior> Solver::settleCalibration(Window& window,
                                                              const SolverOptions& options,
                                                              const Executor& executor,
                                                              SolverSummary& summary) {
  const auto posterior = [&] {
    return calibrating_->posterior(window.frames.size(), summary.covariance.has_value());
  };
  std::optional<CalibrationPosterior> found = posterior();
  if (!found) return found;
  std::optional<CalibrationPrior> better =
      window.calibration_prior->reconsidered(StackedCalibration(window), found->covariance);
  if (!better) return found;
  window.calibration_prior = std::make_shared<const CalibrationPrior>(std::move(*better));
  summary = solve(window, options, executor);
  return posterior();
}

void triangulate(Window& window, const SolverOptions& options) {
  const Viewpoints views(window);
  const double prior_weight = square(options.cost.pixel_noise_px / options.cost.guessed_sigma);
  for (Landmark& landmark : window.landmarks) {
    if (landmark.ranged) {
      landmark.expected_inverse_depth = landmark.point.z();
      continue;
    }
    // Each observation's error, times its distance along the bearing, is linear in the inverse
    // depth.
    const WorldPoint point = window.worldPoint(landmark);
    const Vector3d direction = point.scaled - point.inverse_depth * point.anchor.position;
    double information = 0.0;
    double pull = 0.0;
    for (const LandmarkObservation& observation : landmark.observations) {
      const CameraView& view = views.of(observation);
      if (const std::optional<RangePrior>& range = observation.seen.range) {
        const double stretch = point.seenFrom(view).norm();
        const double weight = square(options.cost.pixel_noise_px / (stretch * range->sigma));
        information += weight;
        pull += weight * stretch * range->inverse_range;
      }
      const double delay_s = view.delayOf(observation.seen);
      const Matrix23d by_seen = view.beforeTurn(observation.seen.pixel_by_bearing, delay_s);
      const Matrix23d by_world = by_seen * view.camera_from_world;
      const Vector2d slope = by_world * (point.anchor.position - view.position) -
                             delay_s * by_seen * view.exposure().shutter.velocity;
      information += slope.squaredNorm();
      pull -= slope.dot(by_world * direction + view.lensOffset(observation.seen));
    }
    const double inverse_depth =
        (pull + prior_weight * landmark.expected_inverse_depth) / (information + prior_weight);
    landmark.point.z() = std::clamp(inverse_depth, 0.0, options.max_inverse_depth);
    landmark.ranged =
        std::sqrt(information) * std::max(inverse_depth / kRangedSigmas, kFarInverseDepthSigma) >
        options.cost.pixel_noise_px;
  }
}

}  // namespace boresight
