#include "workbench/batch/batch_problem.h"

#include <ceres/crs_matrix.h>
#include <ceres/normal_prior.h>

#include "calib/inertial/motion_cost.h"
#include "calib/solver/solve.h"
#include "workbench/batch/batch_costs.h"

namespace boresight {
namespace {

constexpr std::size_t kKeyframeBlocksSize = 6 + kMotionSize;

// The deviations of an ordinary MEMS IMU.
constexpr double kUsualImuMisalignment = 0.3 * kDegree;
constexpr double kUsualGyroBias = 0.1;
constexpr double kUsualAccelBias = 0.3;

constexpr double kRestSpeedMS = 0.03;

constexpr double kLeastParallaxRad = 0.5 * kDegree;

ceres::Problem::Options batchProblemOptions() {
  ceres::Problem::Options options;
  options.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  options.disable_all_safety_checks = true;
  return options;
}

/// Ends a solve after a step that gains little. Ceres' own tolerance would drop that step, and on a
/// long flight it still matters: a thousandth of the cost is then many deviations.
class StopAtSmallGain final : public ceres::IterationCallback {
 public:
  ceres::CallbackReturnType operator()(const ceres::IterationSummary& summary) override {
    constexpr double kLeastGain = 1e-3;
    return summary.iteration > 0 && std::abs(summary.cost_change) < kLeastGain * summary.cost
               ? ceres::SOLVER_TERMINATE_SUCCESSFULLY
               : ceres::SOLVER_CONTINUE;
  }
};

/// A Progress cancels by throwing, which must not pass through Ceres.
class Cancellation final : public ceres::IterationCallback {
 public:
  explicit Cancellation(const Progress& progress) : progress_(&progress) {}
  ceres::CallbackReturnType operator()(const ceres::IterationSummary& /*summary*/) override {
    try {
      if (*progress_) (*progress_)("Adjusting the flight", 0.0);
      return ceres::SOLVER_CONTINUE;
    } catch (...) {
      thrown_ = std::current_exception();
      return ceres::SOLVER_ABORT;
    }
  }
  void rethrow() const {
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  const Progress* progress_;
  std::exception_ptr thrown_;
};

}  // namespace

BatchProblem::BatchProblem(Batch& batch, const BatchStep& step)
    : batch_(&batch),
      step_(step),
      inertial_loss_(step.rough ? 15.0 : 7.0),
      problem_(batchProblemOptions()) {
  batch.placeViews();
  cameras_ = {3 * batch.landmarks.size() + kKeyframeBlocksSize * batch.frames.size() +
              2 * batch.aid_offsets.size()};
  for (const BatchCamera& one : batch.cameras)
    cameras_.push_back(cameras_.back() + one.blockSize());
  steps_.resize(cameras_.back() + MatrixStep::SizeAtCompileTime);
  const double usual = batch.usualInverseDepth();
  for (std::size_t i = 0; i < batch.landmarks.size(); ++i) addLandmark(i, usual);
  for (std::size_t i = 0; i < batch.frames.size(); ++i) addFrame(i);
  for (std::size_t i = 0; i < batch.aid_offsets.size(); ++i)
    addPrior(aidOffsets(i), Vector2d(1e-3, 0.1).asDiagonal(), Vector2d::Zero(),
             {BatchNoise::kOther, 0});
  addCalibrationPriors();
  if (step.calibration) return;
  for (const std::size_t first : cameras_) problem_.SetParameterBlockConstant(&steps_[first]);
}

double* BatchProblem::pose(std::size_t frame) {
  return &steps_[3 * batch_->landmarks.size() + kKeyframeBlocksSize * frame];
}

void BatchProblem::add(std::unique_ptr<ceres::CostFunction> cost, ceres::LossFunction* loss,
                       const std::vector<double*>& blocks, BatchLinearisation::Row row) {
  terms_.push_back({problem_.AddResidualBlock(cost.release(), loss, blocks), row});
}

void BatchProblem::addPrior(double* block, const Eigen::MatrixXd& weight,
                            const Eigen::VectorXd& centre, BatchLinearisation::Row row) {
  terms_.push_back(
      {problem_.AddResidualBlock(new ceres::NormalPrior(weight, centre), nullptr, block), row});
}

void BatchProblem::addLandmark(std::size_t number, double usual_inverse_depth) {
  const BatchLandmark& one = batch_->landmarks[number];
  const std::size_t host = batch_->hostOf(one);
  const Vector3d first_position =
      batch_->worldFromCamera(batch_->views[one.observations.front().view]).translation;
  double baseline_m = 0.0;
  for (const BatchObservation& seen : one.observations) {
    if (!seen.used) continue;
    const BatchView& view = batch_->views[seen.view];
    baseline_m =
        std::max(baseline_m, (batch_->worldFromCamera(view).translation - first_position).norm());
    std::vector blocks{landmark(number), pose(view.frame), camera(view.camera)};
    if (view.frame != host) blocks.push_back(pose(host));
    add(std::make_unique<FeatureCost>(*batch_, one, seen),
        step_.rough ? static_cast<ceres::LossFunction*>(&huber_) : &cauchy_, blocks,
        {BatchNoise::kFeature, host, number});
    if (seen.range)
      add(rangeCost(*batch_, one, seen), &cauchy_, {landmark(number)}, {BatchNoise::kOther, host});
  }
  // Without parallax nothing else holds its depth. Two rows keep Ceres' fixed-size elimination.
  const bool has_parallax = baseline_m * usual_inverse_depth > kLeastParallaxRad;
  const double deviation = (has_parallax ? 20.0 : 1.0) * usual_inverse_depth;
  addPrior(landmark(number), Matrix23d{{0.0, 0.0, 1.0 / deviation}, {0.0, 0.0, 0.0}},
           Vector3d(0.0, 0.0, usual_inverse_depth - one.point[2]), {BatchNoise::kOther, host});
}

void BatchProblem::addFrame(std::size_t number) {
  const BatchFrame& frame = batch_->frames[number];
  using Motion = Eigen::Matrix<double, kMotionSize, 1>;
  const Eigen::Matrix<double, kMotionSize, kMotionSize> pick = Motion::Ones().asDiagonal();
  Motion to_zero;
  to_zero << -frame.state.velocity, -frame.state.bias.gyro, -frame.state.bias.accel, -frame.shake;
  const BatchLinearisation::Row other{BatchNoise::kOther, number};
  addPrior(motion(number), pick.bottomRows<3>() / batch_->shake_rad, to_zero,
           {BatchNoise::kShake, number});
  if (frame.at_rest) addPrior(motion(number), pick.topRows<3>() / kRestSpeedMS, to_zero, other);
  if (frame.aids.measured.any())
    add(aidCost(*batch_, frame), &huber_, {pose(number), aidOffsets(frame.aids.offsets)}, other);
  if (number > 0 && batch_->frames[number - 1].flight == frame.flight) {
    add(walkCost(*batch_, number), nullptr, {motion(number - 1), motion(number)}, other);
  } else {
    addPrior(motion(number), pick.middleRows<3>(3) / kUsualGyroBias, to_zero, other);
    addPrior(motion(number), pick.middleRows<3>(6) / kUsualAccelBias, to_zero, other);
  }
  if (frame.linked) {
    add(inertialCost(*batch_, number), &inertial_loss_,
        {pose(number - 1), motion(number - 1), pose(number), motion(number), matrices()},
        {BatchNoise::kGyro, number});
  } else {
    addStart(number);
  }
}

// Nothing measures a flight's origin and heading, so they stay as they are. A keyframe after a gap
// in the IMU is held only loosely, since landmarks may tie it to those before.
void BatchProblem::addStart(std::size_t number) {
  const bool first =
      number == 0 || batch_->frames[number - 1].flight != batch_->frames[number].flight;
  Vector6d weights = Vector6d::Constant(first ? 1e3 : 0.1);
  weights.head<2>().setConstant(0.1);
  addPrior(pose(number), weights.asDiagonal(), Vector6d::Zero(), {BatchNoise::kOther, number});
  addPrior(motion(number), 0.01 * Eigen::MatrixXd::Identity(3, kMotionSize),
           Eigen::VectorXd::Zero(kMotionSize), {BatchNoise::kOther, number});
}

void BatchProblem::addCalibrationPriors() {
  const BatchLinearisation::Row row{BatchNoise::kCalibrationPrior, 0};
  for (std::size_t i = 0; i < batch_->cameras.size(); ++i) {
    const BatchCameraPrior& prior = batch_->priors[i];
    addPrior(camera(i), prior.weight, batch_->cameras[i].stepTo(prior.centre), row);
  }
  const auto variances = [](const Vector3d& of_gains) {
    Matrix3d deviations = Matrix3d::Constant(kUsualImuMisalignment);
    deviations.diagonal() = of_gains;
    return Matrix3d(deviations.cwiseAbs2());
  };
  const MatrixStep shared =
      batch_->accel_scale_prior * stepOf(Matrix3d::Zero(), Matrix3d::Identity());
  Eigen::MatrixXd covariance =
      stepOf(variances(batch_->gyro_gain_priors), variances(batch_->accel_gain_priors))
          .asDiagonal();
  covariance += shared * shared.transpose();
  if (batch_->matrices_held) covariance *= 1e-8;
  const Matrix3d unit = Matrix3d::Identity();
  addPrior(matrices(), covariance.llt().matrixL().solve(Eigen::MatrixXd::Identity(15, 15)),
           stepOf(batch_->gyro_matrix.inverse() - unit, batch_->accel_matrix.inverse() - unit),
           row);
}

void BatchProblem::apply() {
  for (std::size_t i = 0; i < batch_->landmarks.size(); ++i) {
    BatchLandmark& one = batch_->landmarks[i];
    const std::size_t host = batch_->hostOf(one);
    const Pose& before = batch_->frames[host].state.world_from_body;
    one.anchor = moved(before, Vector6d(pose(host))) * before.inverse() * one.anchor;
    one.point += Vector3d(landmark(i));
  }
  auto [gyro, accel] = matricesOf(MatrixStep(matrices()));
  gyro += Matrix3d::Identity();
  accel += Matrix3d::Identity();
  batch_->gyro_matrix = gyro * batch_->gyro_matrix;
  batch_->accel_matrix = accel * batch_->accel_matrix;
  for (std::size_t i = 0; i < batch_->frames.size(); ++i) {
    NavState& state = batch_->frames[i].state;
    state.world_from_body = moved(state.world_from_body, Vector6d(pose(i)));
    state.velocity += Vector3d(motion(i));
    state.bias = {gyro * (state.bias.gyro + Vector3d(motion(i) + 3)),
                  accel * (state.bias.accel + Vector3d(motion(i) + 6))};
    batch_->frames[i].shake += Vector3d(motion(i) + 9);
  }
  for (std::size_t i = 0; i < batch_->aid_offsets.size(); ++i)
    batch_->aid_offsets[i] += Vector2d(aidOffsets(i));
  for (std::size_t i = 0; i < batch_->cameras.size(); ++i)
    batch_->cameras[i].move(Eigen::VectorXd::Map(camera(i), batch_->cameras[i].blockSize()));
  batch_->placeViews();
}

double BatchProblem::solve(int most_iterations, const Progress& progress) {
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_SCHUR;
  // A BLAS may sum in another order on other threads, whereas Eigen repeats to the bit.
  options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
  std::vector<double*> blocks;
  problem_.GetParameterBlocks(&blocks);
  for (double* block : blocks)
    options.linear_solver_ordering->AddElementToGroup(block, block < pose(0) ? 0 : 1);
  options.max_num_iterations = most_iterations;
  options.initial_trust_region_radius = 1e8;
  options.function_tolerance = 1e-9;
  options.parameter_tolerance = 0.0;
  Cancellation cancellation(progress);
  StopAtSmallGain stop;
  options.callbacks = {&cancellation, &stop};
  const ceres::Solver::Summary summary = solveWithCeres("Batch", options, problem_);
  cancellation.rethrow();
  if (!summary.IsSolutionUsable()) return NAN;
  apply();
  return summary.final_cost;
}

BatchLinearisation BatchProblem::linearise() {
  BatchLinearisation result;
  ceres::Problem::EvaluateOptions options;
  problem_.GetParameterBlocks(&options.parameter_blocks);
  std::ranges::sort(options.parameter_blocks);
  for (const Term& term : terms_) {
    options.residual_blocks.push_back(term.id);
    for (int i = 0; i < problem_.GetCostFunctionForResidualBlock(term.id)->num_residuals(); ++i) {
      result.rows.push_back(term.row);
      if (term.row.noise == BatchNoise::kGyro && i >= 3)
        result.rows.back().noise = BatchNoise::kAccel;
    }
  }
  std::vector<double> residuals;
  ceres::CRSMatrix matrix;
  if (!problem_.Evaluate(options, nullptr, &residuals, nullptr, &matrix)) return {};
  result.jacobian = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>(
      matrix.num_rows, matrix.num_cols, std::ssize(matrix.values), matrix.rows.data(),
      matrix.cols.data(), matrix.values.data());
  result.residuals = Eigen::VectorXd::Map(residuals.data(), std::ssize(residuals));
  result.first_pose = pose(0) - steps_.data();
  result.calibration_size = static_cast<Eigen::Index>(steps_.size() - cameras_.front());
  return result;
}

}  // namespace boresight
