#pragma once

#include <ceres/cost_function.h>

#include "calib/inertial/chain.h"

namespace boresight {

/// Predicts the board's pose in a camera at the time of an observation, by propagating its knot
/// with the IMU and applying the extrinsics.
class PosePredictor {
 public:
  /// The knot as in MotionCost; the camera's pose as in `moved` and its time offset in seconds; the
  /// logarithm of the board's scale.
  using Step = Eigen::Matrix<double, 17, 1>;

  /// It keeps references to both.
  PosePredictor(const Chain& chain, const ChainObservation& observation);

  /// `by_step` receives the Jacobian, expressed as a step of `moved` on the result.
  [[nodiscard]] Pose cameraFromBoard(const Step& step = Step::Zero(),
                                     Eigen::Matrix<double, 6, 17>* by_step = nullptr) const;

 private:
  const Chain* chain_;
  const ChainObservation* observation_;
  ImuDelta delta_;
  double span_s_;  ///< The duration of `delta_`.
  double rest_s_;  ///< The time left to the observation; negative if that precedes its knot.
  Vector3d rate_;
};

/// An observation's corners, linearised about one pose and reduced to six rows for that pose and a
/// Schur complement in the optics alone. The optics are the board's shape and then, if it is
/// refined, the lens.
struct CondensedObservation {
  Pose camera_from_board;
  Eigen::Matrix<double, 6, Eigen::Dynamic>
      rows;              ///< The columns are the pose's step, the optics' step and the residual.
  Eigen::MatrixXd rest;  ///< The Schur complement, with the gradient as its last column.
};

/// Empty unless the corners determine the pose.
[[nodiscard]] std::optional<CondensedObservation> condense(const Chain& chain,
                                                           const ChainObservation& observation,
                                                           const Pose& camera_from_board,
                                                           bool with_lens);

/// The cost of a condensed observation. The parameter blocks are the knot, the camera, the scale
/// and the optics.
class ViewCost final : public ceres::CostFunction {
 public:
  ViewCost(PosePredictor path, const CondensedObservation& observation);

  bool Evaluate(const double* const* parameters, double* residuals,
                double** jacobians) const override;

 private:
  PosePredictor path_;
  Pose about_;
  Eigen::Matrix<double, 6, Eigen::Dynamic> rows_;
};

}  // namespace boresight
