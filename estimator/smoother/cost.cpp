#include "estimator/smoother/cost.h"

#include <array>
#include <cmath>
#include <numeric>

#include "core/base/statistics.h"
#include "estimator/smoother/aid_factors.h"

namespace boresight {
namespace {

double statesCost(const Window& window, const CostModel& model) {
  const PriorDifference moved(window);
  double twice = 2.0 * moved.dot(window.prior->gradient);
  for (Eigen::Index i = 0; i < moved.size(); ++i)
    twice += moved[i] * window.prior->hessian.col(i).dot(moved);
  if (window.calibration_prior) {
    const StackedCalibration corrections(window);
    for (Eigen::Index i = 0; i < corrections.size(); ++i)
      twice += corrections[i] * window.calibration_prior->information().col(i).dot(corrections);
  }
  for (std::size_t i = 1; i < window.frames.size() && model.inertial; ++i) {
    const WindowFrame& frame = window.frames[i];
    if (frame.inertial)
      twice += inertialResidual(window.frames[i - 1], frame, window.gyro_gains).squaredNorm();
    if (frame.at_rest) twice += restResidual(window.frames[i - 1].state, frame.state).squaredNorm();
    if (frame.steady_sigma_m_s > 0.0)
      twice += steadyResidual(window.frames[i - 1].state, frame.state, frame.steady_sigma_m_s)
                   .squaredNorm();
  }
  for (const WindowFrame& frame : window.frames) {
    twice += frame.shake.squaredNorm() / square(frame.shake_sigma_rad);
    if (frame.aids.any())
      twice += aidResidual(frame.aids, frame.state.world_from_body).squaredNorm();
  }
  return 0.5 * twice;
}

[[gnu::flatten]] double landmarksCost(const Window& window, const Viewpoints& views,
                                      const CostModel& model, std::size_t part) {
  LandmarksCost cost(model);
  for (std::size_t i = part; i < window.landmarks.size(); i += kLandmarkParts) {
    const Landmark& landmark = window.landmarks[i];
    const WorldPoint point = window.worldPoint(landmark);
    cost.addLandmark(landmark, model);
    for (const LandmarkObservation& observation : landmark.observations) {
      const CameraView& view = views.of(observation);
      const std::optional<Vector2d> error =
          view.error(observation.seen, point.seenFrom(view), point.inverse_depth);
      cost.addObservation(error);
      if (error && observation.seen.range) cost.addRange({*observation.seen.range, point, view});
    }
  }
  return cost.total();
}

}  // namespace

PriorDifference::PriorDifference(const Window& window)
    : PriorVector(window.prior->gradient.size()) {
  const Prior& prior = *window.prior;
  Eigen::Index row = 0;
  for (std::size_t i = 0; i < prior.corrections.size(); ++i, row += kCorrectionSize)
    segment<kCorrectionSize>(row) = window.corrections[i] - prior.corrections[i];
  segment<kGyroGainsSize>(row) = window.gyro_gains - prior.gyro_gains;
  row += kGyroGainsSize;
  for (std::size_t i = 0; i < prior.points.size(); ++i, row += 3)
    segment<3>(row) = window.landmarks[i].point - prior.points[i];
  for (std::size_t i = 0; i < prior.states.size(); ++i, row += kFrameSize) {
    segment<kFrameSize>(row) << difference(window.frames[i].state, prior.states[i]),
        i == 0 ? Vector3d(window.frames[0].shake - prior.first_shake) : Vector3d::Zero();
  }
}

double windowCost(const Window& window, const CostModel& model, const Executor& executor) {
  const Viewpoints views(window);
  std::array<double, kLandmarkParts + 1> costs{};
  executor.forEach(costs.size(), [&](std::size_t part) {
    costs.at(part) = part < kLandmarkParts ? landmarksCost(window, views, model, part)
                                           : statesCost(window, model);
  });
  return std::accumulate(costs.begin(), costs.end(), 0.0);
}

}  // namespace boresight
