#pragma once

#include <Eigen/SparseCore>
#include <ceres/loss_function.h>
#include <ceres/problem.h>

#include "core/base/progress.h"
#include "workbench/batch/batch.h"

namespace boresight {

/// The noise that a residual stands for.
enum class BatchNoise : std::uint8_t { kFeature, kGyro, kAccel, kShake, kOther, kCalibrationPrior };

/// The whitened and robustly weighted residuals of a batch, and their Jacobian.
struct BatchLinearisation {
  struct Row {
    BatchNoise noise;
    std::size_t frame;         ///< For a feature, its landmark's host.
    std::size_t landmark = 0;  ///< Only for a feature.
  };
  Eigen::SparseMatrix<double, Eigen::RowMajor> jacobian;
  Eigen::VectorXd residuals;
  std::vector<Row> rows;
  Eigen::Index first_pose = 0;  ///< Each keyframe's pose and motion follow from this column on.
  /// The last columns are the calibration's: each camera's block, then the IMU's matrices.
  Eigen::Index calibration_size = 0;
};

struct BatchStep {
  bool calibration = true;  ///< Otherwise it is held.
  /// Far-off features still pull, as they must while a loop is open or the rig is far off.
  bool rough = false;
};

/// The least-squares problem about a batch's present values. The batch must outlive it.
class BatchProblem {
 public:
  BatchProblem(Batch& batch, const BatchStep& step);

  /// Moves the batch to the solution, which spends this problem. Returns the cost there, or NaN if
  /// there is none. `progress` is only asked whether to go on.
  double solve(int most_iterations, const Progress& progress);
  [[nodiscard]] BatchLinearisation linearise();

 private:
  struct Term {
    ceres::ResidualBlockId id;
    BatchLinearisation::Row row;
  };

  [[nodiscard]] double* landmark(std::size_t number) { return &steps_[3 * number]; }
  [[nodiscard]] double* pose(std::size_t frame);
  [[nodiscard]] double* motion(std::size_t frame) { return pose(frame) + 6; }
  [[nodiscard]] double* aidOffsets(std::size_t number) {
    return pose(batch_->frames.size()) + 2 * number;
  }
  [[nodiscard]] double* camera(std::size_t number) { return &steps_[cameras_[number]]; }
  [[nodiscard]] double* matrices() { return &steps_[cameras_.back()]; }

  void add(std::unique_ptr<ceres::CostFunction> cost, ceres::LossFunction* loss,
           const std::vector<double*>& blocks, BatchLinearisation::Row row);
  /// Adds weight * (step - centre).
  void addPrior(double* block, const Eigen::MatrixXd& weight, const Eigen::VectorXd& centre,
                BatchLinearisation::Row row);
  void addLandmark(std::size_t number, double usual_inverse_depth);
  void addFrame(std::size_t number);
  void addStart(std::size_t number);
  void addCalibrationPriors();
  void apply();

  Batch* batch_;
  BatchStep step_;
  /// All blocks lie in one array, since Ceres orders them by address and its rounding follows that.
  std::vector<double> steps_;
  std::vector<std::size_t> cameras_;  ///< Where each camera's block begins, and then the matrices'.
  ceres::HuberLoss huber_{3.0};
  ceres::CauchyLoss cauchy_{3.0};
  /// An impact that the cameras do not show counts as missing, and must not bend the path.
  ceres::CauchyLoss inertial_loss_;
  ceres::Problem problem_;
  std::vector<Term> terms_;
};

}  // namespace boresight
