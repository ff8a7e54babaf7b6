#include "estimator/smoother/normal_equations.h"

#include "core/base/statistics.h"
#include "estimator/smoother/aid_factors.h"

namespace boresight {

void NormalEquations::linearise(const Window& window, const CostModel& model,
                                std::size_t kept_landmarks, const Executor& executor) {
  cameras = model.calibrating ? window.corrections.size() : 0;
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
    addFrames(window);
  });
  for (const LandmarkEquations& part : parts_) addLandmarks(part, frames);
}

void NormalEquations::addPrior(const Window& window) {
  const Prior& prior = *window.prior;
  PriorVector slope(prior.gradient.size());
  const PriorDifference moved(window);
  slope.noalias() = prior.gradient + prior.hessian * moved;
  cost = 0.5 * moved.dot(prior.gradient + slope);
  const Eigen::Index held = calibrating() ? 0 : calibrationSize(prior.corrections.size());
  const Eigen::Index points = prior.stateIndex(0) - held;
  const Eigen::Index states = slope.size() - prior.stateIndex(0);
  hessian.topLeftCorner(points, points) = prior.hessian.block(held, held, points, points);
  hessian.block(frameIndex(0), 0, states, points) =
      prior.hessian.block(held + points, held, states, points);
  hessian.block(frameIndex(0), frameIndex(0), states, states) =
      prior.hessian.bottomRightCorner(states, states);
  gradient.head(points) = slope.segment(held, points);
  gradient.segment(frameIndex(0), states) = slope.tail(states);

  if (!window.calibration_prior) return;
  const Eigen::MatrixXd& information = window.calibration_prior->information();
  const StackedCalibration calibration(window);
  PriorVector pull(calibration.size());
  pull.noalias() = information * calibration;
  cost += 0.5 * calibration.dot(pull);
  if (!calibrating()) return;
  hessian.topLeftCorner(information.rows(), information.cols()) += information;
  gradient.head(information.rows()) += pull;
}

void NormalEquations::addMotion(const Window& window) {
  for (std::size_t i = 1; i < window.frames.size(); ++i) {
    const WindowFrame& frame = window.frames[i];
    if (InertialJacobian jacobian; frame.inertial) {
      const StateError residual =
          inertialResidual(window.frames[i - 1], frame, window.gyro_gains, &jacobian);
      cost += 0.5 * residual.squaredNorm();
      hessian.block<2 * kFrameSize, 2 * kFrameSize>(frameIndex(i - 1), frameIndex(i - 1))
          .triangularView<Eigen::Lower>() += jacobian.transpose().lazyProduct(jacobian);
      gradient.segment<2 * kFrameSize>(frameIndex(i - 1)).noalias() +=
          jacobian.transpose() * residual;
      if (calibrating()) {
        const GainsJacobian& by_gains = frame.inertial->byGyroGains();
        hessian.block<kGyroGainsSize, kGyroGainsSize>(gainsIndex(), gainsIndex()) +=
            by_gains.transpose().lazyProduct(by_gains);
        hessian.block<2 * kFrameSize, kGyroGainsSize>(frameIndex(i - 1), gainsIndex()) +=
            jacobian.transpose().lazyProduct(by_gains);
        gradient.segment<kGyroGainsSize>(gainsIndex()) += by_gains.transpose() * residual;
      }
    }
    const auto add = [&](const auto& residual, const auto& jacobian) {
      cost += 0.5 * residual.squaredNorm();
      for (std::size_t a = 0; a < 2; ++a) {
        const auto by_a = jacobian.template middleCols<kStateSize>(kStateSize * a);
        gradient.segment<kStateSize>(frameIndex(i - 1 + a)) += by_a.transpose() * residual;
        for (std::size_t b = 0; b <= a; ++b)
          hessian.block<kStateSize, kStateSize>(frameIndex(i - 1 + a), frameIndex(i - 1 + b)) +=
              by_a.transpose().lazyProduct(
                  jacobian.template middleCols<kStateSize>(kStateSize * b));
      }
    };
    if (PairJacobian<6> jacobian; frame.at_rest)
      add(restResidual(window.frames[i - 1].state, frame.state, &jacobian), jacobian);
    if (PairJacobian<3> jacobian; frame.steady_sigma_m_s > 0.0)
      add(steadyResidual(window.frames[i - 1].state, frame.state, frame.steady_sigma_m_s,
                         &jacobian),
          jacobian);
  }
}

void NormalEquations::addFrames(const Window& window) {
  for (std::size_t i = 0; i < window.frames.size(); ++i) {
    const WindowFrame& frame = window.frames[i];
    const double weight = 1.0 / square(frame.shake_sigma_rad);
    hessian.diagonal().segment<3>(frameIndex(i) + kShake).array() += weight;
    gradient.segment<3>(frameIndex(i) + kShake) += weight * frame.shake;
    cost += 0.5 * weight * frame.shake.squaredNorm();
    if (!frame.aids.any()) continue;
    AidJacobian jacobian;
    const AidResidual residual = aidResidual(frame.aids, frame.state.world_from_body, &jacobian);
    cost += 0.5 * residual.squaredNorm();
    hessian.block<kPoseSize, kPoseSize>(frameIndex(i), frameIndex(i)).noalias() +=
        jacobian.transpose() * jacobian;
    gradient.segment<kPoseSize>(frameIndex(i)).noalias() += jacobian.transpose() * residual;
  }
}

void NormalEquations::addLandmarks(const LandmarkEquations& part, std::size_t frames) {
  cost += part.cost;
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
