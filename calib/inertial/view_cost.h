#pragma once

#include <ceres/cost_function.h>

#include "calib/inertial/chain.h"

namespace boresight {

/// Carries a knot to the instant of a shot, and on to its camera.
class ShotPath {
 public:
  /// The knot as in MotionCost; the camera's pose as in `moved` and its time offset in seconds; the
  /// logarithm of the board's scale.
  using Step = Eigen::Matrix<double, 17, 1>;

  /// It keeps references to both.
  ShotPath(const Chain& chain, const ChainShot& shot);

  /// The derivative is that of a step of `moved` from the result.
  [[nodiscard]] Pose cameraFromBoard(const Step& step = Step::Zero(),
                                     Eigen::Matrix<double, 6, 17>* by_step = nullptr) const;

 private:
  const Chain* chain_;
  const ChainShot* shot_;
  ImuDelta delta_;
  double span_s_;  ///< Of `delta_`.
  double rest_s_;  ///< From there to the shot; negative for one that has slipped before its knot.
  Vector3d rate_;
};

/// A shot's corners to first order about one pose, in six rows for that pose and a rest that is of
/// the optics alone. The optics are the board's shape and then, if it is refined, the lens.
struct CondensedShot {
  Pose camera_from_board;
  Eigen::Matrix<double, 6, Eigen::Dynamic>
      rows;              ///< By the pose's step, by the optics', and the residual.
  Eigen::MatrixXd rest;  ///< The normal equations, with the gradient last.
};

/// Empty unless the corners fix the pose.
[[nodiscard]] std::optional<CondensedShot> condense(const Chain& chain, const ChainShot& shot,
                                                    const Pose& camera_from_board, bool with_lens);

/// The blocks are the knot, the camera, the scale and the optics.
class ViewCost final : public ceres::CostFunction {
 public:
  ViewCost(ShotPath path, const CondensedShot& shot);

  bool Evaluate(const double* const* parameters, double* residuals,
                double** jacobians) const override;

 private:
  ShotPath path_;
  Pose about_;
  Eigen::Matrix<double, 6, Eigen::Dynamic> rows_;
};

}  // namespace boresight
