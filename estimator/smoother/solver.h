#pragma once

#include "core/base/working_memory.h"
#include "estimator/smoother/chain_cholesky.h"

namespace boresight {

struct SolverOptions {
  CostModel cost;
  int iterations = 1;
  /// A smaller gain in cost ends the solve. Near the optimum, 0.5 is one standard deviation.
  double least_gain = 0.5;
  /// Inverse depths are kept between zero and this.
  double max_inverse_depth = 10.0;
  /// If not zero, the cap on the conjugate gradients of each Levenberg-Marquardt step.
  int pcg_iterations = 0;
};

struct SolverSummary {
  int iterations = 0;
  double cost = 0.0;
  /// Of the newest frame's turn and shift, as the last step was linearised. Only a direct solve of
  /// the whole state has it.
  std::optional<PoseCovariance> covariance = {};
};

/// What a solve knows of the calibration's unknowns.
struct CalibrationPosterior {
  Eigen::MatrixXd covariance;
  /// What their errors add to the covariance of the newest pose, which a solve that holds them
  /// lacks.
  PoseCovariance in_newest_pose;
};

/// Gauss-Newton with a backtracking line search, or Levenberg-Marquardt. It never raises the cost.
/// No solve depends on the one before.
class Solver {
 public:
  SolverSummary solve(Window& window, const SolverOptions& options,
                      const Executor& executor = Executor());

  /// Follows a solve that was inertial and calibrating. Where its result speaks for another prior
  /// of the calibration, it takes that and solves again. Empty if the system has no inverse.
  [[nodiscard]] std::optional<CalibrationPosterior> settleCalibration(Window& window,
                                                                      const SolverOptions& options,
                                                                      const Executor& executor,
                                                                      SolverSummary& summary);

 private:
  struct Work {
    NormalEquations system;
    ChainCholesky cholesky;
    Eigen::VectorXd step;
    std::vector<Vector3d> landmark_steps;
    /// The estimate before the step.
    std::vector<CameraCorrection> corrections;
    GyroGains gyro_gains = GyroGains::Zero();
    std::vector<NavState> states;
    std::vector<Vector3d> shakes;
    std::vector<Vector3d> points;

    void linearise(const Window& window, const CostModel& model, const Executor& executor);
    /// Takes one step from there and returns its cost; empty, with the window as it was, if none
    /// lowers that of the summary.
    std::optional<double> descend(Window& window, const SolverOptions& options,
                                  const Executor& executor, SolverSummary& summary);
    /// In the system as it was last linearised.
    [[nodiscard]] std::optional<CalibrationPosterior> posterior(std::size_t frames, bool factored);
    void remember(const Window& window);
    /// Sets the window to the estimate remembered, moved by that share of the step.
    void move(Window& window, double share, double max_inverse_depth) const;
  };

  [[nodiscard]] Work& workFor(const CostModel& model) {
    return model.calibrating ? *calibrating_ : *holding_;
  }

  /// The two kinds of solve take turns and differ in size, so each keeps its own memory.
  WorkingMemory<Work> calibrating_;
  WorkingMemory<Work> holding_;
};

/// Sets the inverse depth of each landmark that is not yet ranged from its sightings, at the
/// frames' current poses, and marks it ranged where they determine it. A ranged one's prior moves
/// to its estimate, and so only damps it.
void triangulate(Window& window, const SolverOptions& options);

}  // namespace boresight
