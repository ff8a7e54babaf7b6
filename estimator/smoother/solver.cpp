#include "estimator/smoother/solver.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "estimator/smoother/pcg.h"

namespace boresight {
namespace {

/// Only against rounding: the prior holds every direction that the factors leave open.
constexpr double kRelativeDamping = 1e-12;
/// Without the IMU, one camera leaves the scale open. This holds each step to about a centimetre.
constexpr double kVisualDamping = 1e4;
constexpr int kMostHalvings = 5;
/// Marquardt's, as a share of the diagonal, after a step has failed.
constexpr double kFirstDamping = 1e-9;
constexpr double kDampingGrowth = 30.0;
/// A depth is determined once a unit of relative depth moves the sightings by this many sigma.
constexpr double kRangedSigmas = 8.0;
/// For points so far that they never get there: the error of the inverse depth, in 1 / m.
constexpr double kFarInverseDepthSigma = 0.003;

struct Estimate {
  std::vector<CameraCorrection> corrections;
  std::vector<NavState> states;
  std::vector<Vector3d> points;
};

Estimate currentEstimate(const Window& window) {
  Estimate estimate{window.corrections, {}, {}};
  std::ranges::transform(window.frames, std::back_inserter(estimate.states), &WindowFrame::state);
  std::ranges::transform(window.landmarks, std::back_inserter(estimate.points), &Landmark::point);
  return estimate;
}

/// Sets the window to `start`, moved by that share of a step.
void moveFrom(const Estimate& start, const NormalEquations& system, const Eigen::VectorXd& step,
              double share, double max_inverse_depth, Window& window) {
  const std::vector<Vector3d> landmark_steps = system.landmarkSteps(step);
  for (std::size_t i = 0; i < window.corrections.size(); ++i)
    window.corrections[i] = start.corrections[i] +
                            share * step.segment<kCorrectionSize>(NormalEquations::cameraIndex(i));
  for (std::size_t i = 0; i < window.frames.size(); ++i)
    window.frames[i].state =
        retract(start.states[i], share * step.segment<kStateSize>(system.frameIndex(i)));
  for (std::size_t i = 0; i < window.landmarks.size(); ++i) {
    Vector3d& point = window.landmarks[i].point;
    point = start.points[i] + share * landmark_steps[i];
    point.z() = std::clamp(point.z(), 0.0, std::max(max_inverse_depth, start.points[i].z()));
  }
}

/// The step with every frame's velocity and biases held. A frame that sees nothing stays too.
Eigen::VectorXd visualStep(const NormalEquations& system, std::size_t frames) {
  std::vector<Eigen::Index> free;
  for (Eigen::Index i = 0; i < system.frameIndex(frames); ++i) {
    if (i < system.frameIndex(0) || (i - system.frameIndex(0)) % kStateSize < kPoseSize)
      free.push_back(i);
  }
  Eigen::MatrixXd hessian = system.hessian(free, free);
  hessian.diagonal().array() += kVisualDamping;
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(hessian);
  Eigen::VectorXd step = Eigen::VectorXd::Zero(system.gradient.size());
  if (factors.info() == Eigen::Success) step(free) = factors.solve(-system.gradient(free)).eval();
  return step;
}

/// The last block of a Cholesky factor is the root of the last unknowns' marginal information.
PoseCovariance newestCovariance(const Eigen::MatrixXd& factor) {
  Eigen::Matrix<double, kStateSize, kPoseSize> root =
      Eigen::Matrix<double, kStateSize, kPoseSize>::Identity();
  factor.bottomRightCorner<kStateSize, kStateSize>().triangularView<Eigen::Lower>().solveInPlace(
      root);
  return root.transpose().lazyProduct(root);
}

/// Takes one step and returns its cost; empty, with the window as it was, if none lowers `cost`.
std::optional<double> descend(Window& window, const SolverOptions& options, double cost,
                              std::optional<PoseCovariance>& covariance) {
  NormalEquations system(window, options.cost, window.persistentCount());
  system.hessian.diagonal() *= 1.0 + kRelativeDamping;
  const bool iterative = options.pcg_iterations > 0 && options.cost.inertial;
  Eigen::VectorXd step;
  if (!options.cost.inertial) {
    step = visualStep(system, window.frames.size());
  } else if (iterative) {
    step = conjugateGradientStep(system, options.pcg_iterations);
  } else {
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(system.hessian);
    if (factors.info() != Eigen::Success) return std::nullopt;
    step = factors.solve(-system.gradient);
    covariance = newestCovariance(system.hessian);
  }
  if (!step.allFinite()) return std::nullopt;

  const Estimate start = currentEstimate(window);
  for (int halvings = 0; halvings <= kMostHalvings; ++halvings) {
    if (iterative && halvings > 0) {
      // The landmarks are already eliminated, so they take no damping but the shorter share.
      system.hessian.diagonal() *= 1.0 + kFirstDamping * std::pow(kDampingGrowth, halvings - 1);
      step = conjugateGradientStep(system, options.pcg_iterations);
    }
    moveFrom(start, system, step, std::ldexp(1.0, -halvings), options.max_inverse_depth, window);
    if (const double tried = windowCost(window, options.cost); tried <= cost) return tried;
  }
  moveFrom(start, system, Eigen::VectorXd::Zero(step.size()), 0.0, options.max_inverse_depth,
           window);
  return std::nullopt;
}

}  // namespace

SolverSummary solve(Window& window, const SolverOptions& options) {
  SolverSummary summary{0, windowCost(window, options.cost)};
  while (summary.iterations < options.iterations) {
    const std::optional<double> reached =
        descend(window, options, summary.cost, summary.covariance);
    if (!reached) break;
    const double gain = summary.cost - *reached;
    summary.cost = *reached;
    ++summary.iterations;
    if (gain < options.least_gain) break;
  }
  return summary;
}

void triangulate(Window& window, const SolverOptions& options) {
  const Viewpoints views(window);
  const double prior_weight = square(options.cost.pixel_noise_px / options.cost.guessed_sigma);
  for (Landmark& landmark : window.landmarks) {
    if (landmark.ranged) {
      landmark.expected_inverse_depth = landmark.point.z();
      continue;
    }
    // Each sighting's error, times its distance along the bearing, is linear in the inverse depth.
    const WorldPoint point = window.worldPoint(landmark);
    const Vector3d direction = point.scaled - point.inverse_depth * point.anchor.position;
    double information = 0.0;
    double pull = 0.0;
    for (const Sighting& sighting : landmark.sightings) {
      const Viewpoint& view = views.of(sighting);
      if (const std::optional<RangePrior>& range = sighting.seen.range) {
        const double stretch = point.seenFrom(view).norm();
        const double weight = square(options.cost.pixel_noise_px / (stretch * range->sigma));
        information += weight;
        pull += weight * stretch * range->inverse_range;
      }
      const Matrix23d by_world = sighting.seen.pixel_by_bearing * view.camera_from_world;
      const Vector2d slope = by_world * (point.anchor.position - view.position);
      information += slope.squaredNorm();
      pull -= slope.dot(by_world * direction);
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
