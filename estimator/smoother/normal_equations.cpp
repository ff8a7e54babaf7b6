#include "estimator/smoother/normal_equations.h"

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"
#include "estimator/smoother/aid_factors.h"

namespace boresight {
namespace {

/// What a sighting counts as when its landmark lies in quite another direction.
constexpr double kFarOffPx = 2000.0;
/// Keeps the block of a landmark invertible after all its sightings were rejected.
constexpr double kLandmarkDamping = 1e-6;

Eigen::VectorXd priorDifference(const Window& window) {
  const Prior& prior = *window.prior;
  Eigen::VectorXd result(prior.gradient.size());
  Eigen::Index row = 0;
  for (std::size_t i = 0; i < prior.corrections.size(); ++i, row += kCorrectionSize)
    result.segment<kCorrectionSize>(row) = window.corrections[i] - prior.corrections[i];
  for (std::size_t i = 0; i < prior.points.size(); ++i, row += 3)
    result.segment<3>(row) = window.landmarks[i].point - prior.points[i];
  for (std::size_t i = 0; i < prior.states.size(); ++i, row += kStateSize) {
    result.segment<kStateSize>(row) = difference(window.frames[i].state, prior.states[i]);
  }
  return result;
}

}  // namespace

double windowCost(const Window& window, const CostModel& model) {
  const Eigen::VectorXd moved = priorDifference(window);
  double twice = moved.dot(2.0 * window.prior->gradient + window.prior->hessian * moved);
  for (std::size_t i = 1; i < window.frames.size() && model.inertial; ++i) {
    const WindowFrame& frame = window.frames[i];
    if (frame.inertial)
      twice += frame.inertial->residual(window.frames[i - 1].state, frame.state).squaredNorm();
    if (frame.at_rest) twice += restResidual(window.frames[i - 1].state, frame.state).squaredNorm();
    if (frame.steady_sigma_m_s > 0.0)
      twice += steadyResidual(window.frames[i - 1].state, frame.state, frame.steady_sigma_m_s)
                   .squaredNorm();
  }
  for (const WindowFrame& frame : window.frames) {
    if (frame.aids.any())
      twice += aidResidual(frame.aids, frame.state.world_from_body).squaredNorm();
  }

  const Viewpoints views(window);
  const double knee = square(model.pixel_noise_px * model.robust_scale);
  for (const Landmark& landmark : window.landmarks) {
    const WorldPoint point = window.worldPoint(landmark);
    for (const Sighting& sighting : landmark.sightings) {
      const std::optional<Vector2d> error =
          window.error(sighting.seen, point.seenFrom(views.of(sighting)));
      twice += square(model.robust_scale) *
               std::log(1.0 + (error ? error->squaredNorm() : square(kFarOffPx)) / knee);
      if (error && sighting.seen.range) {
        const RangeError range(*sighting.seen.range, point, views.of(sighting));
        twice +=
            square(model.robust_scale) * std::log(1.0 + square(range.value / model.robust_scale));
      }
    }
    twice += square((landmark.point.z() - landmark.expected_inverse_depth) /
                    model.inverseDepthSigma(landmark));
  }
  return 0.5 * twice;
}

NormalEquations::NormalEquations(const Window& window, const CostModel& model, std::size_t kept)
    : kept_(kept) {
  for (const CameraCorrection& correction : window.corrections)
    turn_jacobians_.push_back(rightJacobian(correction.head<3>()));
  const std::size_t frames = window.frames.size();
  hessian.setZero(frameIndex(frames), frameIndex(frames));
  gradient.setZero(frameIndex(frames));
  addPrior(window);
  if (model.inertial) addMotion(window);
  addAids(window);

  const Viewpoints views(window);
  std::vector<HostAndViewer> pairs(frames * frames);
  eliminated_.reserve(window.landmarks.size());
  couplings_.reserve(window.landmarks.size() * frames);
  for (std::size_t i = 0; i < window.landmarks.size(); ++i) {
    const Block block = linearise(window, window.landmarks[i], views, model, pairs);
    if (i < kept) {
      keep(i, block);
    } else {
      eliminate(block);
    }
  }
  for (std::size_t host = 0; host < frames; ++host) {
    for (std::size_t viewer = 0; viewer < frames; ++viewer) {
      const HostAndViewer& pair = pairs[host * frames + viewer];
      const Eigen::Index a = frameIndex(host);
      const Eigen::Index b = frameIndex(viewer);
      hessian.block<kPoseSize, kPoseSize>(a, a) += pair.hessian;
      hessian.block<kPoseSize, kPoseSize>(b, b) += pair.hessian;
      hessian.block<kPoseSize, kPoseSize>(std::max(a, b), std::min(a, b)) -= pair.hessian;
      gradient.segment<kPoseSize>(a) += pair.gradient;
      gradient.segment<kPoseSize>(b) -= pair.gradient;
    }
  }
}

void NormalEquations::addPrior(const Window& window) {
  const Prior& prior = *window.prior;
  const Eigen::VectorXd slope = prior.gradient + prior.hessian * priorDifference(window);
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

void NormalEquations::addRange(const RangeError& error, double robust_scale, std::size_t host,
                               std::size_t viewer, Block& block, HostAndViewer& pair) {
  const double weight = 1.0 / (1.0 + square(error.value / robust_scale));
  block.hessian.noalias() += weight * error.by_point.transpose() * error.by_point;
  block.gradient += weight * error.value * error.by_point.transpose();
  if (host == viewer) return;
  const Coupling link = weight * error.by_host.transpose() * error.by_point;
  couplings_[block.first_coupling + host - block.first_frame] += link;
  couplings_[block.first_coupling + viewer - block.first_frame] -= link;
  pair.hessian.noalias() += weight * error.by_host.transpose() * error.by_host;
  pair.gradient += weight * error.value * error.by_host.transpose();
}

NormalEquations::Block NormalEquations::linearise(const Window& window, const Landmark& landmark,
                                                  const Viewpoints& views, const CostModel& model,
                                                  std::vector<HostAndViewer>& pairs) {
  const bool unseen = landmark.sightings.empty();
  Block block;
  block.first_frame =
      unseen ? landmark.host : std::min(landmark.host, landmark.sightings.front().frame);
  block.frames =
      (unseen ? landmark.host : std::max(landmark.host, landmark.sightings.back().frame)) + 1 -
      block.first_frame;
  block.first_coupling = couplings_.size();
  block.first_camera = camera_couplings_.size();
  couplings_.resize(couplings_.size() + block.frames, Coupling::Zero());
  const auto coupling = [&](std::size_t frame) -> Coupling& {
    return couplings_[block.first_coupling + frame - block.first_frame];
  };

  const WorldPoint point = window.worldPoint(landmark);
  const double variance = square(model.pixel_noise_px);
  for (const Sighting& sighting : landmark.sightings) {
    const Viewpoint& view = views.of(sighting);
    Matrix23d by_seen;
    const Vector3d seen = point.seenFrom(view);
    const std::optional<Vector2d> error = window.error(sighting.seen, seen, &by_seen);
    if (!error) continue;
    Matrix23d by_point;
    Eigen::Matrix<double, 2, kPoseSize> by_host;
    point.chain(by_seen, view, by_point, by_host);
    const double weight = 1.0 / (variance + error->squaredNorm() / square(model.robust_scale));
    block.hessian.noalias() += weight * by_point.transpose() * by_point;
    block.gradient.noalias() += weight * by_point.transpose() * *error;
    Eigen::Matrix<double, 2, kCorrectionSize> by_camera;
    by_camera << by_seen * skew(seen) * turn_jacobians_[sighting.seen.camera],
        sighting.seen.from_centre_px;
    const Eigen::Index camera = cameraIndex(sighting.seen.camera);
    hessian.block<kCorrectionSize, kCorrectionSize>(camera, camera).noalias() +=
        weight * by_camera.transpose() * by_camera;
    gradient.segment<kCorrectionSize>(camera).noalias() += weight * by_camera.transpose() * *error;
    cameraCoupling(block, sighting.seen.camera).noalias() +=
        weight * by_camera.transpose() * by_point;
    HostAndViewer& pair = pairs[landmark.host * window.frames.size() + sighting.frame];
    if (sighting.seen.range)
      addRange({*sighting.seen.range, point, view}, model.robust_scale, landmark.host,
               sighting.frame, block, pair);
    if (sighting.frame == landmark.host) continue;
    const Eigen::Matrix<double, kPoseSize, 2> weighted = weight * by_host.transpose();
    const Coupling link = weighted * by_point;
    coupling(landmark.host) += link;
    coupling(sighting.frame) -= link;
    const Eigen::Matrix<double, kPoseSize, kCorrectionSize> camera_link = weighted * by_camera;
    hessian.block<kPoseSize, kCorrectionSize>(frameIndex(landmark.host), camera) += camera_link;
    hessian.block<kPoseSize, kCorrectionSize>(frameIndex(sighting.frame), camera) -= camera_link;
    pair.hessian.noalias() += weighted * by_host;
    pair.gradient.noalias() += weighted * *error;
  }
  const double information = 1.0 / square(model.inverseDepthSigma(landmark));
  block.hessian(2, 2) += information;
  block.gradient.z() += information * (landmark.point.z() - landmark.expected_inverse_depth);
  block.hessian.diagonal().array() += kLandmarkDamping;
  return block;
}

NormalEquations::CameraBlock& NormalEquations::cameraCoupling(Block& block, std::size_t camera) {
  for (CameraCoupling& coupling : std::span(camera_couplings_).last(block.cameras)) {
    if (coupling.camera == camera) return coupling.block;
  }
  ++block.cameras;
  camera_couplings_.push_back({camera, CameraBlock::Zero()});
  return camera_couplings_.back().block;
}

void NormalEquations::keep(std::size_t landmark, const Block& block) {
  const Eigen::Index column = landmarkIndex(landmark);
  for (const auto& [camera, coupling] : cameraCouplings(block))
    hessian.block<3, kCorrectionSize>(column, cameraIndex(camera)) += coupling.transpose();
  hessian.block<3, 3>(column, column) += block.hessian;
  gradient.segment<3>(column) += block.gradient;
  for (std::size_t i = 0; i < block.frames; ++i) {
    hessian.block<kPoseSize, 3>(frameIndex(block.first_frame + i), column) +=
        couplings_[block.first_coupling + i];
  }
}

void NormalEquations::eliminate(Block block) {
  block.hessian = block.hessian.inverse().eval();
  const Coupling* couplings = &couplings_[block.first_coupling];
  for (std::size_t i = 0; i < block.frames; ++i) {
    const Coupling weighted = couplings[i] * block.hessian;
    const Eigen::Index row = frameIndex(block.first_frame + i);
    gradient.segment<kPoseSize>(row).noalias() -= weighted * block.gradient;
    for (std::size_t j = 0; j <= i; ++j) {
      hessian.block<kPoseSize, kPoseSize>(row, frameIndex(block.first_frame + j)).noalias() -=
          weighted * couplings[j].transpose();
    }
  }
  for (const auto& [camera, coupling] : cameraCouplings(block)) {
    const Eigen::Matrix<double, 3, kCorrectionSize> weighted = block.hessian * coupling.transpose();
    const Eigen::Index column = cameraIndex(camera);
    gradient.segment<kCorrectionSize>(column).noalias() -= weighted.transpose() * block.gradient;
    for (const CameraCoupling& other : cameraCouplings(block))
      hessian.block<kCorrectionSize, kCorrectionSize>(cameraIndex(other.camera), column)
          .noalias() -= other.block * weighted;
    for (std::size_t i = 0; i < block.frames; ++i)
      hessian.block<kPoseSize, kCorrectionSize>(frameIndex(block.first_frame + i), column)
          .noalias() -= couplings[i] * weighted;
  }
  eliminated_.push_back(block);
}

std::vector<Vector3d> NormalEquations::landmarkSteps(const Eigen::VectorXd& step) const {
  std::vector<Vector3d> steps;
  steps.reserve(kept_ + eliminated_.size());
  for (std::size_t i = 0; i < kept_; ++i) steps.emplace_back(step.segment<3>(landmarkIndex(i)));
  for (const Block& block : eliminated_) {
    Vector3d slope = block.gradient;
    for (const auto& [camera, coupling] : cameraCouplings(block))
      slope.noalias() += coupling.transpose() * step.segment<kCorrectionSize>(cameraIndex(camera));
    for (std::size_t i = 0; i < block.frames; ++i) {
      slope.noalias() += couplings_[block.first_coupling + i].transpose() *
                         step.segment<kPoseSize>(frameIndex(block.first_frame + i));
    }
    steps.emplace_back(-block.hessian * slope);
  }
  return steps;
}

}  // namespace boresight
