#pragma once

#include <ceres/cost_function.h>

#include "workbench/batch/batch.h"

// The terms of a batch's cost, each in units of its deviation. Every parameter block is a step from
// the batch's values, which must outlive the terms.
namespace boresight {

/// A keyframe's block beside its pose: velocity, the gyroscope's and the accelerometer's bias, and
/// the shake.
inline constexpr int kMotionSize = 12;

/// The reprojection error at the time of the feature's row. Its blocks are the landmark, the
/// keyframe's pose, the camera and, if that is another keyframe, the pose of the landmark's host.
class FeatureCost final : public ceres::CostFunction {
 public:
  FeatureCost(const Batch& batch, const BatchLandmark& landmark, const BatchObservation& seen);
  bool Evaluate(const double* const* parameters, double* residuals,
                double** jacobians) const override;

  /// Projected minus observed position at the batch's values; empty if the lens cannot project it.
  [[nodiscard]] std::optional<Vector2d> errorPx() const;

 private:
  [[nodiscard]] bool project(const double* const* parameters, double* residuals,
                             double** jacobians) const;

  const BatchLandmark* landmark_;
  const BatchView* view_;
  const Pose* world_from_body_;
  const Pose* world_from_host_;
  const BatchCamera* camera_;
  Vector2d pixel_;
  double weight_;
};

/// The preintegrated IMU between a keyframe and the one before. Its blocks are the pose and the
/// motion of each, and the IMU's matrices as a MatrixStep. The first three residuals are the
/// gyroscope's.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> inertialCost(const Batch& batch,
                                                                std::size_t frame);
/// The biases' random walk from the keyframe before. Its blocks are the two motions.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> walkCost(const Batch& batch, std::size_t frame);
/// A landmark's inverse range against the range finder's. Its block is the landmark, since
/// a solve hardly moves the keyframe against the landmark's host.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> rangeCost(const Batch& batch,
                                                             const BatchLandmark& landmark,
                                                             const BatchObservation& seen);
/// A keyframe's height and heading against its aids. Its blocks are the pose and their offsets.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> aidCost(const Batch& batch,
                                                           const BatchFrame& frame);

}  // namespace boresight
