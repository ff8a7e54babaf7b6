#include "estimator/smoother/solver.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Only against rounding: the prior holds every direction that the factors leave open.
constexpr double kRelativeDamping = 1e-12;
constexpr int kMostHalvings = 5;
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

}  // namespace

SolverSummary solve(Window& window, const SolverOptions& options) {
  SolverSummary summary{0, windowCost(window, options.cost)};
  while (summary.iterations < options.iterations) {
    NormalEquations system(window, options.cost, window.persistentCount());
    system.hessian.diagonal() *= 1.0 + kRelativeDamping;
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(system.hessian);
    if (factors.info() != Eigen::Success) break;
    const Eigen::VectorXd step = factors.solve(-system.gradient);
    const std::vector<Vector3d> landmark_steps = system.landmarkSteps(step);
    if (!step.allFinite()) break;

    const Estimate start = currentEstimate(window);
    const auto move = [&](double share) {
      for (std::size_t i = 0; i < window.corrections.size(); ++i)
        window.corrections[i] = start.corrections[i] + share * step.segment<kCorrectionSize>(
                                                                   NormalEquations::cameraIndex(i));
      for (std::size_t i = 0; i < window.frames.size(); ++i) {
        window.frames[i].state =
            retract(start.states[i], share * step.segment<kStateSize>(system.frameIndex(i)));
      }
      for (std::size_t i = 0; i < window.landmarks.size(); ++i) {
        Vector3d& point = window.landmarks[i].point;
        point = start.points[i] + share * landmark_steps[i];
        point.z() =
            std::clamp(point.z(), 0.0, std::max(options.max_inverse_depth, start.points[i].z()));
      }
      return windowCost(window, options.cost);
    };
    double cost = move(1.0);
    for (int halvings = 1; !(cost <= summary.cost); ++halvings) {
      cost = move(halvings <= kMostHalvings ? std::ldexp(1.0, -halvings) : 0.0);
      if (halvings > kMostHalvings) return summary;
    }
    const double gain = summary.cost - cost;
    summary = {summary.iterations + 1, cost};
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
