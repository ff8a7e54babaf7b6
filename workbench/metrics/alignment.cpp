#include "workbench/metrics/alignment.h"

namespace boresight {

std::vector<PosePair> pairByTime(std::span<const StampedPose> estimate,
                                 std::span<const StampedPose> reference) {
  std::vector<PosePair> pairs;
  for (const StampedPose& pose : estimate) {
    if (const std::optional<Pose> other = poseAt(reference, pose.time))
      pairs.push_back({pose.time, pose.world_from_body, *other});
  }
  return pairs;
}

Similarity align(std::span<const PosePair> pairs, Alignment alignment) {
  if (pairs.empty() || alignment == Alignment::kNone) return {};
  if (alignment == Alignment::kOrigin)
    return {pairs.front().reference * pairs.front().estimate.inverse()};

  Vector3d estimate_mean = Vector3d::Zero();
  Vector3d reference_mean = Vector3d::Zero();
  for (const PosePair& pair : pairs) {
    estimate_mean += pair.estimate.translation / static_cast<double>(pairs.size());
    reference_mean += pair.reference.translation / static_cast<double>(pairs.size());
  }
  Matrix3d covariance = Matrix3d::Zero();
  double variance = 0.0;
  for (const PosePair& pair : pairs) {
    const Vector3d centred = pair.estimate.translation - estimate_mean;
    // Collinear or coincident positions leave the rotation undetermined. A tiny weight on the
    // attitudes then decides it, and is negligible in any other case.
    constexpr double kAttitudeWeight = 1e-12;
    covariance +=
        (pair.reference.translation - reference_mean) * centred.transpose() +
        kAttitudeWeight *
            (pair.reference.rotation * pair.estimate.rotation.conjugate()).toRotationMatrix();
    variance += centred.squaredNorm();
  }
  Similarity result;
  result.pose.rotation = alignment == Alignment::kYaw
                             ? nearestYaw(covariance)
                             : Quaterniond(nearestRotation(covariance)).normalized();
  if (alignment == Alignment::kSim3 && variance > 1e-9) {
    result.scale = (result.pose.rotation.conjugate() * covariance).trace() / variance;
  }
  result.pose.translation = reference_mean - result.scale * (result.pose.rotation * estimate_mean);
  return result;
}

}  // namespace boresight
