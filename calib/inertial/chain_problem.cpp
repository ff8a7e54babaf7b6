#include "calib/inertial/chain_problem.h"

#include <map>

#include <Eigen/Dense>
#include <ceres/normal_prior.h>
#include <ceres/solver.h>

#include "calib/bundle/bundle_terms.h"
#include "calib/inertial/motion_cost.h"
#include "calib/inertial/view_cost.h"
#include "calib/solver/solve.h"

namespace boresight {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The Huber threshold on the norm of a view's six residuals, in deviations.
constexpr double kViewLossScale = 5.0;

ceres::Problem::Options borrowing() {
  ceres::Problem::Options options;
  options.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  options.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  options.disable_all_safety_checks = true;
  return options;
}

/// Converts normal equations, with the gradient as their last column, to square-root form. They may
/// be singular.
LinearTerm termOf(const MatrixXd& normal) {
  const Eigen::Index size = normal.cols() - 1;
  MatrixXd information = normal.topLeftCorner(size, size);
  information.diagonal().array() += 1e-10 * information.diagonal().array().abs() + 1e-6;
  const Eigen::LLT<MatrixXd> root(information);
  if (root.info() != Eigen::Success) return {MatrixXd::Zero(size, size), VectorXd::Zero(size)};
  return {root.matrixU(), -root.solve(normal.col(size).head(size))};
}

/// A prior that keeps the lens within a few pixels of the initial one, in the parts of the image
/// where this recording has no corners.
LinearTerm keepLens(const Chain& chain, std::size_t camera) {
  constexpr int kSteps = 7;
  const ChainCamera& one = chain.cameras[camera];
  const Eigen::Array2d cell = one.size.array() / kSteps;
  Eigen::Array<double, kSteps, kSteps> slack_px =
      Eigen::Array<double, kSteps, kSteps>::Constant(3.0);
  for (const ChainObservation& observation : chain.observations) {
    for (std::size_t i = 0; observation.camera == camera && i < observation.corners.size(); ++i) {
      const Eigen::Array2i place =
          (observation.corners[i].pixel.array() / cell).max(0.0).min(kSteps - 1.0).cast<int>();
      slack_px(place.x(), place.y()) = 100.0;
    }
  }
  const Lens& lens = one.initial_lens;
  const auto size = std::ssize(lens.parameters());
  LinearTerm term{MatrixXd::Zero(2 * kSteps * kSteps + size, 4 + size), VectorXd::Zero(4 + size)};
  term.centre.tail(size) = VectorXd::Map(lens.parameters().data(), size) -
                           VectorXd::Map(one.lens.parameters.data(), size);
  for (int i = 0; i < kSteps * kSteps; ++i) {
    const Eigen::Array2i step(i % kSteps, i / kSteps);
    const auto ray = lens.unproject(cell * (step.cast<double>() + 0.5));
    Eigen::Matrix2Xd by_lens;
    if (ray && lens.project(*ray, nullptr, &by_lens))
      term.weight.block(Eigen::Index{2} * i, 4, 2, size) = by_lens / slack_px(i);
  }
  // Damp the step too: in some models the parameters are correlated along a curved valley of the
  // cost, which a long straight step would leave.
  term.weight.bottomRightCorner(size, size).diagonal() << VectorXd::Constant(4, 0.02),
      VectorXd::Constant(size - 4, 50.0);
  return term;
}

}  // namespace

ChainProblem::ChainProblem(const Chain& chain, const ChainFreedom& freedom, bool rough,
                           const Executor& executor)
    : chain_(&chain),
      freedom_(freedom),
      loss_(std::make_unique<ceres::HuberLoss>(kViewLossScale)),
      problem_(borrowing()) {
  layOutBlocks();
  addMotion(executor);
  addObservations(rough, executor);
  addPriors();
  if (!freedom.scale) problem_.SetParameterBlockConstant(scale_);
  if (!freedom.matrices) problem_.SetParameterBlockConstant(matrices_);
}

void ChainProblem::layOutBlocks() {
  const auto optics_size = [&](const ChainCamera& camera) {
    return 4 + (freedom_.lenses ? camera.lens.parameters.size() : 0);
  };
  std::size_t size = 9 * chain_->knots.size() + 6 * chain_->biases.size() + 2 + 1 + 15;
  for (const ChainCamera& camera : chain_->cameras) size += 7 + optics_size(camera);
  steps_.resize(size);
  double* next = steps_.data();
  const auto take = [&](std::size_t count) {
    problem_.AddParameterBlock(next, static_cast<int>(count));
    return std::exchange(next, next + count);
  };
  for (std::size_t i = 0; i < chain_->knots.size(); ++i) {
    knots_.push_back(take(9));
    if (i + 1 == chain_->knots.size() || chain_->knots[i + 1].bias != chain_->knots[i].bias)
      biases_.push_back(take(6));
  }
  for (const ChainCamera& camera : chain_->cameras) {
    cameras_.push_back(take(7));
    optics_.emplace_back(take(optics_size(camera)), optics_size(camera));
  }
  gravity_ = take(2);
  scale_ = take(1);
  matrices_ = take(15);
}

int ChainProblem::partOf(std::size_t knot) const {
  return static_cast<int>(kChainParts * knot / knots_.size());
}

std::array<double*, 4> ChainProblem::blocksOf(const ChainObservation& observation) const {
  return {knots_[observation.knot], cameras_[observation.camera], scale_,
          optics_[observation.camera].data()};
}

void ChainProblem::addMotion(const Executor& executor) {
  const std::vector<Knot>& knots = chain_->knots;
  others_.resize(knots.size());
  executor.forEach(knots.size(), [&](std::size_t i) {
    if (knots[i].linked) others_[i] = std::make_unique<MotionCost>(*chain_, i);
  });
  for (std::size_t i = 1; i < knots.size(); ++i) {
    double* bias = biases_[knots[i - 1].bias];
    if (knots[i].linked) {
      rows_.push_back({problem_.AddResidualBlock(others_[i].get(), nullptr, knots_[i - 1],
                                                 knots_[i], bias, gravity_, matrices_),
                       LinearChain::kGyro, partOf(i)});
    }
    if (knots[i].bias == knots[i - 1].bias) continue;
    others_.push_back(std::make_unique<BiasWalkCost>(*chain_, knots[i].bias));
    rows_.push_back(
        {problem_.AddResidualBlock(others_.back().get(), nullptr, bias, biases_[knots[i].bias]),
         LinearChain::kPrior, partOf(i)});
  }
}

void ChainProblem::addObservations(bool rough, const Executor& executor) {
  const std::vector<ChainObservation>& observations = chain_->observations;
  views_.resize(observations.size());
  std::vector<MatrixXd> rests(observations.size());
  executor.forEach(observations.size(), [&](std::size_t i) {
    const PosePredictor path(*chain_, observations[i]);
    const auto condensed = condense(
        *chain_, observations[i],
        rough ? observations[i].fix.camera_from_board : path.cameraFromBoard(), freedom_.lenses);
    if (!condensed) return;
    views_[i] = std::make_unique<ViewCost>(path, *condensed);
    rests[i] = condensed->rest;
  });
  std::map<std::pair<std::size_t, int>, MatrixXd> sums;
  for (std::size_t i = 0; i < observations.size(); ++i) {
    if (!views_[i] || !observations[i].used) continue;
    rows_.push_back({problem_.AddResidualBlock(views_[i].get(), loss_.get(),
                                               blocksOf(observations[i]).data(), 4),
                     LinearChain::kFirstCamera + static_cast<int>(observations[i].camera),
                     partOf(observations[i].knot)});
    if (const auto [sum, fresh] =
            sums.try_emplace({observations[i].camera, partOf(observations[i].knot)}, rests[i]);
        !fresh)
      sum->second += rests[i];
  }
  for (const auto& [key, normal] : sums) {
    const LinearTerm term = termOf(normal);
    addLinear(term.weight, term.centre, optics_[key.first].data(), key.second);
  }
}

void ChainProblem::addLinear(const MatrixXd& weight, const VectorXd& centre, double* block,
                             int part) {
  others_.push_back(std::make_unique<ceres::NormalPrior>(weight, centre));
  rows_.push_back(
      {problem_.AddResidualBlock(others_.back().get(), nullptr, block), LinearChain::kPrior, part});
}

// These priors are far weaker than any usable recording. They keep a degenerate one solvable, so
// that the deviations can show what is unobservable.
void ChainProblem::addPriors() {
  const auto hold = [&](double* block, const VectorXd& centre, double deviation) {
    addLinear(MatrixXd::Identity(centre.size(), centre.size()) / deviation, centre, block);
  };
  for (std::size_t i = 0; i < knots_.size(); ++i) {
    if (!chain_->knots[i].linked) hold(knots_[i], VectorXd::Zero(9), 10.0);
  }
  const ImuBias& bias = chain_->biases.front().bias;
  hold(biases_.front(), (Vector6d() << -bias.gyro, -bias.accel).finished(), 1.0);
  hold(gravity_, Vector2d::Zero(), kGravity);
  hold(scale_, VectorXd::Zero(1), 1.0);
  hold(matrices_,
       stepOf(Matrix3d::Identity() - chain_->gyro_matrix,
              Matrix3d::Identity() - chain_->accel_matrix),
       0.05);
  for (std::size_t i = 0; i < cameras_.size(); ++i) {
    const ChainCamera& camera = chain_->cameras[i];
    VectorXd centre = VectorXd::Zero(7);
    centre.segment<3>(3) = -camera.body_from_camera.translation;
    hold(cameras_[i], centre, 1.0);
    LinearTerm shape{MatrixXd::Zero(4, std::ssize(optics_[i])),
                     VectorXd::Zero(std::ssize(optics_[i]))};
    shape.weight.diagonal() << bowPrior(*chain_->board).weight.diagonal(), growthPrior().weight;
    shape.centre.head<4>() = -camera.shape;
    addLinear(shape.weight, shape.centre, optics_[i].data());
    if (!freedom_.lenses) continue;
    const LinearTerm lens = keepLens(*chain_, i);
    addLinear(lens.weight, lens.centre, optics_[i].data());
  }
}

bool ChainProblem::solve(int most_iterations) {
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  // Prefer Eigen, since SuiteSparse's rounding depends on the threading of its BLAS.
  if (ceres::IsSparseLinearAlgebraLibraryTypeAvailable(ceres::EIGEN_SPARSE))
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  options.max_num_iterations = most_iterations;
  // The IMU ties the knots so stiffly that any damping holds back their common motion.
  options.initial_trust_region_radius = 1e14;
  options.function_tolerance = most_iterations > 1 ? 1e-2 : 0.0;
  return solveWithCeres("Camera-IMU chain", options, problem_).IsSolutionUsable();
}

LinearChain ChainProblem::linearise() {
  ceres::Problem::EvaluateOptions options;
  problem_.GetParameterBlocks(&options.parameter_blocks);
  std::erase_if(options.parameter_blocks,
                [&](double* block) { return problem_.IsParameterBlockConstant(block); });
  std::ranges::transform(rows_, std::back_inserter(options.residual_blocks), &Rows::id);
  std::vector<double> residuals;
  ceres::CRSMatrix jacobian;
  problem_.Evaluate(options, nullptr, &residuals, nullptr, &jacobian);

  LinearChain linear;
  linear.jacobian = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>(
      jacobian.num_rows, jacobian.num_cols, std::ssize(jacobian.values), jacobian.rows.data(),
      jacobian.cols.data(), jacobian.values.data());
  linear.residuals = VectorXd::Map(residuals.data(), std::ssize(residuals));
  linear.sensors.resize(jacobian.num_rows);
  linear.parts.resize(jacobian.num_rows);
  int row = 0;
  for (const Rows& block : rows_) {
    const int count = problem_.GetCostFunctionForResidualBlock(block.id)->num_residuals();
    linear.sensors.segment(row, count).setConstant(block.sensor);
    if (block.sensor == LinearChain::kGyro)
      linear.sensors.segment<6>(row + 3).setConstant(LinearChain::kAccel);
    linear.parts.segment(row, count).setConstant(block.part);
    row += count;
  }
  const auto column = [&](const double* block) { return block - steps_.data(); };
  std::ranges::transform(biases_, std::back_inserter(linear.biases), column);
  std::ranges::transform(cameras_, std::back_inserter(linear.cameras), column);
  for (const std::span<double> block : optics_) linear.optics.push_back(column(block.data()));
  linear.gravity = column(gravity_);
  if (freedom_.scale) linear.scale = column(scale_);
  if (freedom_.matrices) linear.matrices = column(freedom_.scale ? matrices_ : scale_);
  return linear;
}

std::vector<double> ChainProblem::misfits() const {
  std::vector<double> sizes(views_.size(), INFINITY);
  for (std::size_t i = 0; i < views_.size(); ++i) {
    Vector6d residuals;
    if (views_[i] &&
        views_[i]->Evaluate(blocksOf(chain_->observations[i]).data(), residuals.data(), nullptr))
      sizes[i] = residuals.norm();
  }
  return sizes;
}

void ChainProblem::applyTo(Chain& chain) const {
  for (std::size_t i = 0; i < knots_.size(); ++i) {
    chain.knots[i].board_from_imu = moved(chain.knots[i].board_from_imu, Vector6d(knots_[i]));
    chain.knots[i].velocity += Vector3d(knots_[i] + 6);
  }
  for (std::size_t i = 0; i < biases_.size(); ++i) {
    chain.biases[i].bias.gyro += Vector3d(biases_[i]);
    chain.biases[i].bias.accel += Vector3d(biases_[i] + 3);
  }
  for (std::size_t i = 0; i < cameras_.size(); ++i) {
    ChainCamera& one = chain.cameras[i];
    one.body_from_camera = moved(one.body_from_camera, Vector6d(cameras_[i]));
    one.time_offset += fromSeconds(std::clamp(cameras_[i][6], -1.0, 1.0));
    one.shape += BoardShape(optics_[i].data());
    for (std::size_t k = 4; k < optics_[i].size(); ++k) one.lens.parameters[k - 4] += optics_[i][k];
  }
  chain.gravity =
      kGravity * (chain.gravity + acrossGravity(chain.gravity) * Vector2d(gravity_)).normalized();
  chain.scale *= std::exp(*scale_);
  const auto [gyro, accel] = matricesOf(MatrixStep(matrices_));
  chain.gyro_matrix += gyro * chain.gyro_matrix;
  chain.accel_matrix += accel * chain.accel_matrix;
}

}  // namespace boresight
