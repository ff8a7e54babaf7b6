#include "estimator/smoother/landmark_equations.h"

#include <algorithm>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Keeps the block of a landmark invertible after all its observations were rejected.
constexpr double kLandmarkDamping = 1e-6;

/// Adds left * right to the lower triangle of a camera's own block, two columns at a time.
template <int Column = 0, typename Own, typename Left, typename Right>
void addLowerProduct(Own own, const Left& left, const Right& right) {
  static_assert(kCorrectionSize % 2 == 0);
  constexpr int kRows = kCorrectionSize - Column;
  own.template block<kRows, 2>(Column, Column) +=
      left.template bottomRows<kRows>().lazyProduct(right.template middleCols<2>(Column));
  if constexpr (kRows > 2) addLowerProduct<Column + 2>(own, left, right);
}

}  // namespace

void LandmarkEquations::linearise(const Window& window, const Viewpoints& views,
                                  const CostModel& model, std::size_t kept_landmarks,
                                  std::size_t part) {
  cameras = model.calibrating ? window.corrections.size() : 0;
  kept = kept_landmarks;
  const std::size_t frames = window.frames.size();
  hessian.setZero(frameIndex(frames), frameIndex(frames));
  gradient.setZero(frameIndex(frames));
  mounts_.clear();
  for (const CameraCorrection& correction : std::span(window.corrections).first(cameras)) {
    const Vector3d turn = correction.segment<3>(kCameraTurn);
    mounts_.push_back({rightJacobian(turn), expRotation(-turn).toRotationMatrix()});
  }
  pairs_.assign(frames * frames, {});
  eliminated_.clear();
  couplings_.clear();
  camera_couplings_.clear();
  LandmarksCost sum(model);
  for (std::size_t i = part; i < window.landmarks.size(); i += kLandmarkParts) {
    const Block block = addLandmark(window, i, views, model, sum);
    if (i < kept) {
      keep(block);
    } else {
      eliminate(block);
    }
  }
  addPairs(frames);
  cost = sum.total();
}

void LandmarkEquations::addPairs(std::size_t frames) {
  for (std::size_t host = 0; host < frames; ++host) {
    for (std::size_t viewer = 0; viewer < frames; ++viewer) {
      const HostAndViewer& pair = pairs_[host * frames + viewer];
      if (pair.hessian.trace() == 0.0) continue;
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

void LandmarkEquations::addRange(const RangeError& error, double robust_scale, std::size_t host,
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

void LandmarkEquations::addCamera(const LandmarkObservation& observation, std::size_t host,
                                  double weight, const Vector2d& error,
                                  const CameraJacobian& by_camera, const Matrix23d& by_point,
                                  const Eigen::Matrix<double, 2, kPoseSize>* by_host,
                                  Block& block) {
  const Eigen::Index camera = correctionIndex(observation.seen.camera);
  const CameraJacobian weighted = weight * by_camera;
  addLowerProduct(hessian.block<kCorrectionSize, kCorrectionSize>(camera, camera), weighted,
                  by_camera.transpose());
  gradient.segment<kCorrectionSize>(camera) += weighted.lazyProduct(error);
  cameraCoupling(block, observation.seen.camera) += weighted.lazyProduct(by_point);
  if (by_host == nullptr) return;
  const Eigen::Matrix<double, kPoseSize, 2> by_pose = by_host->transpose();
  const Eigen::Matrix<double, kPoseSize, kCorrectionSize> link =
      by_pose.lazyProduct(weighted.transpose());
  hessian.block<kPoseSize, kCorrectionSize>(frameIndex(host), camera) += link;
  hessian.block<kPoseSize, kCorrectionSize>(frameIndex(observation.frame), camera) -= link;
}

// The innermost loop. Left to itself, GCC calls many of its small products instead of inlining
// them.
[[gnu::flatten]] LandmarkEquations::Block LandmarkEquations::addLandmark(const Window& window,
                                                                         std::size_t number,
                                                                         const Viewpoints& views,
                                                                         const CostModel& model,
                                                                         LandmarksCost& sum) {
  const Landmark& landmark = window.landmarks[number];
  const bool unseen = landmark.observations.empty();
  Block block{number};
  block.first_frame =
      unseen ? landmark.host : std::min(landmark.host, landmark.observations.front().frame);
  block.frames =
      (unseen ? landmark.host : std::max(landmark.host, landmark.observations.back().frame)) + 1 -
      block.first_frame;
  block.first_coupling = couplings_.size();
  block.first_camera = camera_couplings_.size();
  couplings_.resize(couplings_.size() + block.frames, Coupling::Zero());
  const auto coupling = [&](std::size_t frame) -> Coupling& {
    return couplings_[block.first_coupling + frame - block.first_frame];
  };

  const WorldPoint point = window.worldPoint(landmark);
  const double variance = model.pixelVariance(landmark);
  sum.addLandmark(landmark, model);
  for (const LandmarkObservation& observation : landmark.observations) {
    const CameraView& view = views.of(observation);
    CameraView::Jacobians jacobians;
    const Vector3d seen = point.seenFrom(view);
    const std::optional<Vector2d> error =
        view.error(observation.seen, seen, point.inverse_depth, &jacobians);
    sum.addObservation(error);
    if (!error) continue;
    Matrix23d by_point;
    Eigen::Matrix<double, 2, kPoseSize> by_host;
    point.chain(jacobians.by_point, view, by_point, by_host);
    by_point.col(2) += jacobians.by_inverse_depth;
    const double weight = 1.0 / (variance + error->squaredNorm() / square(model.robust_scale));
    block.hessian.noalias() += weight * by_point.transpose() * by_point;
    block.gradient.noalias() += weight * by_point.transpose() * *error;
    if (cameras > 0) {
      const Mount& mount = mounts_[observation.seen.camera];
      const StampTerms& stamp = view.exposure().stamp;
      CameraJacobian by_camera;
      by_camera << (jacobians.by_point * skew(seen) * mount.turn_jacobian).transpose(),
          -point.inverse_depth * (jacobians.by_point * mount.found_from_stated).transpose(),
          jacobians.by_zoom.transpose(), Matrix2d::Identity(),
          Eigen::Vector4d(1.0, stamp.elapsed_s, -stamp.unevenness_s,
                          observation.seen.readout_share) *
              jacobians.by_delay.transpose(),
          view.byRadialError(observation.seen).transpose();
      addCamera(observation, landmark.host, weight, *error, by_camera, by_point,
                observation.frame == landmark.host ? nullptr : &by_host, block);
    }
    HostAndViewer& pair = pairs_[landmark.host * window.frames.size() + observation.frame];
    if (observation.seen.range) {
      const RangeError range(*observation.seen.range, point, view);
      sum.addRange(range);
      addRange(range, model.robust_scale, landmark.host, observation.frame, block, pair);
    }
    if (observation.frame == landmark.host) continue;
    const Eigen::Matrix<double, kPoseSize, 2> weighted = weight * by_host.transpose();
    const Coupling link = weighted * by_point;
    coupling(landmark.host) += link;
    coupling(observation.frame) -= link;
    pair.hessian.noalias() += weighted * by_host;
    pair.gradient.noalias() += weighted * *error;
  }
  const double information = 1.0 / square(model.inverseDepthSigma(landmark));
  block.hessian(2, 2) += information;
  block.gradient.z() += information * (landmark.point.z() - landmark.expected_inverse_depth);
  block.hessian.diagonal().array() += kLandmarkDamping;
  return block;
}

LandmarkEquations::CameraBlock& LandmarkEquations::cameraCoupling(Block& block,
                                                                  std::size_t camera) {
  for (CameraCoupling& coupling : std::span(camera_couplings_).last(block.cameras)) {
    if (coupling.camera == camera) return coupling.block;
  }
  ++block.cameras;
  camera_couplings_.push_back({camera, CameraBlock::Zero()});
  return camera_couplings_.back().block;
}

void LandmarkEquations::keep(const Block& block) {
  const Eigen::Index column = landmarkIndex(block.landmark);
  for (const auto& [camera, coupling] : cameraCouplings(block))
    hessian.block<3, kCorrectionSize>(column, correctionIndex(camera)) += coupling.transpose();
  hessian.block<3, 3>(column, column) += block.hessian;
  gradient.segment<3>(column) += block.gradient;
  for (std::size_t i = 0; i < block.frames; ++i) {
    hessian.block<kPoseSize, 3>(frameIndex(block.first_frame + i), column) +=
        couplings_[block.first_coupling + i];
  }
}

[[gnu::flatten]] void LandmarkEquations::eliminate(Block block) {
  block.hessian = block.hessian.inverse().eval();
  const Coupling* couplings = &couplings_[block.first_coupling];
  const Eigen::Index first = frameIndex(block.first_frame);
  const auto frames = static_cast<Eigen::Index>(block.frames);
  auto pose_rows = hessian.middleRows(first, kPoseSize * frames);
  for (Eigen::Index i = 0; i < frames; ++i) {
    const Coupling weighted = couplings[i] * block.hessian;
    gradient.segment<kPoseSize>(first + kPoseSize * i).noalias() -= weighted * block.gradient;
    for (Eigen::Index j = 0; j <= i; ++j) {
      pose_rows.block<kPoseSize, kPoseSize>(kPoseSize * i, first + kPoseSize * j).noalias() -=
          weighted * couplings[j].transpose();
    }
  }
  for (const auto& [camera, coupling] : cameraCouplings(block)) {
    const Eigen::Matrix<double, 3, kCorrectionSize> weighted =
        -block.hessian * coupling.transpose();
    const Eigen::Index column = correctionIndex(camera);
    gradient.segment<kCorrectionSize>(column).noalias() += weighted.transpose() * block.gradient;
    for (const CameraCoupling& other : cameraCouplings(block)) {
      if (other.camera > camera)
        hessian.block<kCorrectionSize, kCorrectionSize>(correctionIndex(other.camera), column) +=
            other.block.lazyProduct(weighted);
    }
    addLowerProduct(hessian.block<kCorrectionSize, kCorrectionSize>(column, column), coupling,
                    weighted);
    for (Eigen::Index i = 0; i < frames; ++i)
      pose_rows.block<kPoseSize, kCorrectionSize>(kPoseSize * i, column) +=
          couplings[i].lazyProduct(weighted);
  }
  eliminated_.push_back(block);
}

void LandmarkEquations::backSubstitute(const Eigen::VectorXd& step,
                                       const Unknowns<kFrameSize>& whole,
                                       std::span<Vector3d> landmark_steps) const {
  for (const Block& block : eliminated_) {
    Vector3d slope = block.gradient;
    for (const auto& [camera, coupling] : cameraCouplings(block))
      slope.noalias() +=
          coupling.transpose() * step.segment<kCorrectionSize>(correctionIndex(camera));
    for (std::size_t i = 0; i < block.frames; ++i) {
      slope.noalias() += couplings_[block.first_coupling + i].transpose() *
                         step.segment<kPoseSize>(whole.frameIndex(block.first_frame + i));
    }
    landmark_steps[block.landmark] = -block.hessian * slope;
  }
}

}  // namespace boresight
