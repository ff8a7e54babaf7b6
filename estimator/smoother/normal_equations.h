#pragma once

#include <array>
#include <vector>

#include "estimator/smoother/landmark_equations.h"

namespace boresight {

/// The Gauss-Newton system of a window, after the Schur complement of the landmarks that are not
/// kept.
class NormalEquations : public Unknowns<kFrameSize> {
 public:
  NormalEquations() = default;
  NormalEquations(const Window& window, const CostModel& model, std::size_t kept_landmarks) {
    linearise(window, model, kept_landmarks, Executor());
  }

  /// Rebuilds the system, reusing its memory. The prior's landmarks must be among those kept.
  void linearise(const Window& window, const CostModel& model, std::size_t kept_landmarks,
                 const Executor& executor);

  /// Writes the step of each landmark, eliminated ones too, that goes with a step of the unknowns.
  void backSubstitute(const Eigen::VectorXd& step, std::span<Vector3d> landmark_steps) const;

  Eigen::MatrixXd hessian;  ///< Only the lower triangle is set.
  Eigen::VectorXd gradient;
  double cost = 0.0;  ///< The windowCost at the linearisation point.

 private:
  void addPrior(const Window& window);
  void addMotion(const Window& window);
  /// Adds each frame's unary factors: the prior on its shake, and the aids.
  void addFrames(const Window& window);
  void addLandmarks(const LandmarkEquations& part, std::size_t frames);

  std::array<LandmarkEquations, kLandmarkParts> parts_;
};

}  // namespace boresight
