#include "estimator/smoother/normal_equations.h"

#include "estimator/smoother/aid_factors.h"

namespace boresight {

void NormalEquations::linearise(const Window& window, const CostModel& model,
                                std::size_t kept_landmarks, const Executor& executor) {
  cameras = window.corrections.size();
  kept = kept_landmarks;
  const std::size_t frames = window.frames.size();
  const Viewpoints views(window);
  executor.forEach(kLandmarkParts + 1, [&](std::size_t part) {
    if (part < kLandmarkParts) {
      parts_.at(part).linearise(window, views, model, kept, part);
      return;
    }
    hessian.setZero(frameIndex(frames), frameIndex(frames));
    gradient.setZero(frameIndex(frames));
    addPrior(window);
    if (model.inertial) addMotion(window);
    addAids(window);
  });
  for (const LandmarkEquations& part : parts_) addLandmarks(part, frames);
}

void NormalEquations::addPrior(const Window& window) {
  const Prior& prior = *window.prior;
  PriorVector slope(prior.gradient.size());
  slope.noalias() = prior.gradient + prior.hessian * PriorDifference(window);
  const Eigen::Index points = prior.stateIndex(0);
  const Eigen::Index states = slope.size() - points;
  hessian.topLeftCorner(points, points) = prior.hessian.topLeftCorner(points, points);
  hessian.block(frameIndex(0), 0, states, points) = prior.hessian.bottomLeftCorner(states, points);
  hessian.block(frameIndex(0), frameIndex(0), states, states) =
      prior.hessian.bottomRightCorner(states, states);
  gradient.head(points) = slope.head(points);
  gradient.segment(frameIndex(0), states) = slope.tail(states);
}

void NormalEquations::addMotion(const Window& window) {
  for (std::size_t i = 1; i < window.frames.size(); ++i) {
    const WindowFrame& frame = window.frames[i];
    const auto add = [&](const auto& residual, const auto& jacobian) {
      hessian.block<2 * kStateSize, 2 * kStateSize>(frameIndex(i - 1), frameIndex(i - 1))
          .noalias() += jacobian.transpose() * jacobian;
      gradient.segment<2 * kStateSize>(frameIndex(i - 1)).noalias() +=
          jacobian.transpose() * residual;
    };
    if (PairJacobian<kStateSize> jacobian; frame.inertial)
      add(frame.inertial->residual(window.frames[i - 1].state, frame.state, &jacobian), jacobian);
    if (PairJacobian<6> jacobian; frame.at_rest)
      add(restResidual(window.frames[i - 1].state, frame.state, &jacobian), jacobian);
    if (PairJacobian<3> jacobian; frame.steady_sigma_m_s > 0.0)
      add(steadyResidual(window.frames[i - 1].state, frame.state, frame.steady_sigma_m_s,
                         &jacobian),
          jacobian);
  }
}

void NormalEquations::addAids(const Window& window) {
  for (std::size_t i = 0; i < window.frames.size(); ++i) {
    const WindowFrame& frame = window.frames[i];
    if (!frame.aids.any()) continue;
    AidJacobian jacobian;
    const AidResidual residual = aidResidual(frame.aids, frame.state.world_from_body, &jacobian);
    hessian.block<kPoseSize, kPoseSize>(frameIndex(i), frameIndex(i)).noalias() +=
        jacobian.transpose() * jacobian;
    gradient.segment<kPoseSize>(frameIndex(i)).noalias() += jacobian.transpose() * residual;
  }
}

void NormalEquations::addLandmarks(const LandmarkEquations& part, std::size_t frames) {
  const Eigen::Index points = frameIndex(0);
  hessian.topLeftCorner(points, points) += part.hessian.topLeftCorner(points, points);
  gradient.head(points) += part.gradient.head(points);
  for (std::size_t i = 0; i < frames; ++i) {
    gradient.segment<kPoseSize>(frameIndex(i)) +=
        part.gradient.segment<kPoseSize>(part.frameIndex(i));
    hessian.middleRows<kPoseSize>(frameIndex(i)).leftCols(points) +=
        part.hessian.middleRows<kPoseSize>(part.frameIndex(i)).leftCols(points);
    for (std::size_t j = 0; j <= i; ++j) {
      hessian.block<kPoseSize, kPoseSize>(frameIndex(i), frameIndex(j)) +=
          part.hessian.block<kPoseSize, kPoseSize>(part.frameIndex(i), part.frameIndex(j));
    }
  }
}

void NormalEquations::backSubstitute(const Eigen::VectorXd& step,
                                     std::span<Vector3d> landmark_steps) const {
  for (std::size_t i = 0; i < kept; ++i) landmark_steps[i] = step.segment<3>(landmarkIndex(i));
  for (const LandmarkEquations& part : parts_) part.backSubstitute(step, *this, landmark_steps);
}

}  // namespace boresight
