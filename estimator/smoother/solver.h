#pragma once

#include "core/base/working_memory.h"
#include "estimator/smoother/chain_cholesky.h"

namespace boresight {

struct SolverOptions {
  CostModel cost;
  int iterations = 1;
  /// The solve ends once a step lowers the cost by less. Near the optimum, 0.5 corresponds to one
  /// standard deviation.
  double least_gain = 0.5;
  /// Inverse depths are kept between zero and this.
  double max_inverse_depth = 10.0;
  /// If not zero, selects Levenberg-Marquardt with at most this many PCG iterations for each step.
  int pcg_iterations = 0;
};

struct SolverSummary {
  int iterations = 0;
  double cost = 0.0;
  /// The marginal covariance of the newest pose, at the last linearisation. Only a direct solve
  /// with the IMU provides it.
  std::optional<PoseCovariance> covariance = {};
};

/// What a solve knows of the calibration's unknowns.
struct CalibrationPosterior {
  Eigen::MatrixXd covariance;
  /// What the calibration's uncertainty adds to the newest pose's covariance. A solve that holds
  /// the calibration fixed lacks this term.
  PoseCovariance in_newest_pose;
};

/// Gauss-Newton with a backtracking line search, or Levenberg-Marquardt. It never raises the cost.
/// No solve depends on the one before.
class Solver {
 public:
  SolverSummary solve(Window& window, const SolverOptions& options,
                      const Executor& executor = Executor());

  /// Call it after a solve that was inertial and calibrating. If the result favours other slabs in
  /// the calibration's prior, it adopts that prior and solves again. Empty if the system is
  /// singular.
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
    /// Takes one step from the linearisation point and returns the new cost. If no step lowers
    /// `summary.cost`, it restores the window and returns empty.
    std::optional<double> descend(Window& window, const SolverOptions& options,
                                  const Executor& executor, SolverSummary& summary);
    /// The calibration's posterior in the system as last linearised.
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

/// Triangulates the inverse depth of each landmark that is not yet ranged, at the frames' current
/// poses, and marks it ranged once its observations determine it. For a ranged landmark the prior
/// is recentred on the estimate, so that it acts only as damping.
void triangulate(Window& window, const SolverOptions& options);

}  // namespace boresight
