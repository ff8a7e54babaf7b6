#include "estimator/multiview/pose_fit.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Cholesky>

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "estimator/multiview/reprojection.h"
#include "estimator/multiview/three_points.h"

namespace boresight {
namespace {

constexpr int kFewestSamples = 8;
constexpr int kMostSamples = 400;
/// The accepted probability that no RANSAC sample is free of outliers.
constexpr double kMissChance = 1e-3;
/// A pose from three noisy observations is rough, so its inliers are counted more generously.
constexpr double kSampleTolerance = 2.0;

/// Computes the errors at `pose`, and the Gauss-Newton system there. `scale_px` is the Cauchy
/// loss's scale, and observations beyond `limit_px` are left out.
PoseFit assess(std::span<const PointObservation> observations,
               std::span<const Pose> body_from_camera, const Pose& pose, double scale_px,
               double limit_px, PoseError& gradient) {
  PoseFit fit{pose, std::vector<double>(observations.size(), INFINITY)};
  gradient.setZero();
  for (std::size_t i = 0; i < observations.size(); ++i) {
    Eigen::Matrix<double, 2, 6> by_pose;
    const std::optional<Vector2d> error = observationError(
        observations[i], pose, body_from_camera[observations[i].seen.camera], &by_pose);
    if (error) fit.errors_px[i] = error->norm();
    if (!error || !(fit.errors_px[i] <= limit_px)) continue;
    const double weight = 1.0 / (1.0 + error->squaredNorm() / square(scale_px));
    fit.information.noalias() += weight * by_pose.transpose() * by_pose;
    gradient.noalias() += weight * by_pose.transpose() * *error;
    fit.rms_px += error->squaredNorm();
    ++fit.inliers;
  }
  fit.rms_px = std::sqrt(fit.rms_px / std::max(static_cast<double>(fit.inliers), 1.0));
  return fit;
}

std::size_t countWithin(std::span<const PointObservation> observations,
                        std::span<const Pose> body_from_camera, const Pose& pose, double limit_px) {
  return std::ranges::count_if(observations, [&](const PointObservation& observation) {
    const std::optional<Vector2d> error =
        observationError(observation, pose, body_from_camera[observation.seen.camera]);
    return error && error->norm() < limit_px;
  });
}

}  // namespace

Pose movedBy(const Pose& frame_from_body, const PoseError& error) {
  return {(expRotation(error.head<3>()) * frame_from_body.rotation).normalized(),
          frame_from_body.translation + error.tail<3>()};
}

std::optional<Vector2d> observationError(const PointObservation& observation,
                                         const Pose& frame_from_body, const Pose& body_from_middle,
                                         Eigen::Matrix<double, 2, 6>* by_pose) {
  const Pose body_from_camera{body_from_middle.rotation * observation.middle_from_row.rotation,
                              body_from_middle * observation.middle_from_row.translation};
  const Vector3d from_body = observation.point - frame_from_body.translation;
  const Vector3d seen =
      body_from_camera.rotation.conjugate() *
      (frame_from_body.rotation.conjugate() * from_body - body_from_camera.translation);
  Matrix23d by_seen;
  const std::optional<Vector2d> error =
      reprojectionError(observation.seen, seen, by_pose != nullptr ? &by_seen : nullptr);
  if (!error) return std::nullopt;
  if (by_pose != nullptr) {
    const Matrix23d by_point =
        by_seen *
        (frame_from_body.rotation * body_from_camera.rotation).conjugate().toRotationMatrix();
    *by_pose << by_point * skew(from_body), -by_point;
  }
  return *error + observation.offset_px;
}

PoseFit refinePose(std::span<const PointObservation> observations,
                   std::span<const Pose> body_from_camera, const Pose& guess, double inlier_px) {
  Pose pose = guess;
  PoseError gradient;
  // Each step's loss scale and outlier limit, as multiples of `inlier_px`.
  for (const auto& [scale, limit] :
       {std::pair(2.0, 40.0), {1.0, 6.0}, {0.5, 2.0}, {0.5, 1.0}, {0.5, 1.0}}) {
    PoseFit fit = assess(observations, body_from_camera, pose, scale * inlier_px, limit * inlier_px,
                         gradient);
    if (fit.inliers < 3) break;
    fit.information.diagonal().array() += 1e-6;
    pose = movedBy(pose, fit.information.llt().solve(-gradient));
  }
  return assess(observations, body_from_camera, pose, inlier_px, inlier_px, gradient);
}

PoseFit findPose(std::span<const PointObservation> observations,
                 std::span<const Pose> body_from_camera, const Pose& guess, double inlier_px) {
  std::vector<std::vector<const PointObservation*>> by_camera(body_from_camera.size());
  for (const PointObservation& observation : observations)
    by_camera[observation.seen.camera].push_back(&observation);
  const double limit_px = kSampleTolerance * inlier_px;
  Pose best = guess;
  std::size_t most = countWithin(observations, body_from_camera, guess, limit_px);
  const auto needed = [&] {
    const double share = static_cast<double>(most) / static_cast<double>(observations.size());
    return std::max<double>(kFewestSamples,
                            std::log(kMissChance) / std::log1p(-std::pow(share, 3) * 0.999 - 1e-9));
  };
  Random random(observations.size());
  for (int sample = 0; !observations.empty() && sample < kMostSamples && sample < needed();
       ++sample) {
    const std::size_t camera = observations[random.bits() % observations.size()].seen.camera;
    Matrix3d points;
    Matrix3d bearings;
    for (int i = 0; i < 3; ++i) {
      const PointObservation& drawn = *by_camera[camera][random.bits() % by_camera[camera].size()];
      points.col(i) = drawn.point;
      bearings.col(i) = drawn.middle_from_row.rotation * drawn.seen.bearing;
    }
    for (const Pose& frame_from_camera : posesFromThreePoints(points, bearings)) {
      const Pose pose = frame_from_camera * body_from_camera[camera].inverse();
      if (const std::size_t count = countWithin(observations, body_from_camera, pose, limit_px);
          count > most)
        std::tie(most, best) = std::pair(count, pose);
    }
  }
  return refinePose(observations, body_from_camera, best, inlier_px);
}

}  // namespace boresight
