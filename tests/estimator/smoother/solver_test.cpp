#include <ceres/ceres.h>

#include "tests/estimator/smoother/synthetic_window.h"

namespace boresight::test {
namespace {

using FrameError = Eigen::Matrix<double, kFrameSize, 1>;

/// A window as a Ceres problem. Ceres differentiates it numerically and brings its own robust loss
/// and linear algebra, so it shares only the residuals' values with our solver.
class CeresWindow {
 public:
  CeresWindow(Window window, const CostModel& model)
      : window_(std::move(window)), errors_(window_.frames.size(), FrameError::Zero()) {
    const VectorXd root = window_.prior->hessian.diagonal().cwiseSqrt();
    for (CameraCorrection& correction : window_.corrections) {
      problem_.AddParameterBlock(correction.data(), kCorrectionSize);
      add(kCorrectionSize, {correction.data()},
          [](Blocks x) { return VectorXd(CameraCorrection(x[0]) / kCorrectionSigma); });
    }
    problem_.AddParameterBlock(window_.gyro_gains.data(), kGyroGainsSize);
    add(kGyroGainsSize, {window_.gyro_gains.data()},
        [](Blocks x) { return VectorXd(GyroGains(x[0]) / kCorrectionSigma); });
    for (std::size_t i = 0; i < errors_.size(); ++i) {
      problem_.AddParameterBlock(errors_[i].data(), kFrameSize);
      add(3, {errors_[i].data()},
          [this, i](Blocks x) { return VectorXd(shake(i, x[0]) / kLeastShakeRad); });
    }
    add(kStateSize, {errors_[0].data()}, [this, root](Blocks x) {
      return VectorXd(root.tail<kFrameSize>().head<kStateSize>().cwiseProduct(
          difference(state(0, x[0]), window_.prior->states[0])));
    });
    for (std::size_t i = 1; i < errors_.size(); ++i) {
      add(kStateSize, {errors_[i - 1].data(), errors_[i].data(), window_.gyro_gains.data()},
          [this, i](Blocks x) {
            const InertialFactor& factor = *window_.frames[i].inertial;
            return VectorXd(factor.residual(body(i - 1, x[0]), body(i, x[1])) +
                            factor.byGyroGains() * GyroGains(x[2]));
          });
    }
    for (Landmark& landmark : window_.landmarks) addLandmark(landmark, model);
  }

  /// Returns the final cost.
  double solve() {
    ceres::Solver::Options options;
    options.linear_solver_type = ceres::DENSE_NORMAL_CHOLESKY;
    options.max_num_iterations = 200;
    options.function_tolerance = 1e-14;
    options.parameter_tolerance = 1e-14;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem_, &summary);
    return summary.final_cost;
  }

  [[nodiscard]] PoseCovariance newestCovariance() {
    ceres::Covariance covariance({});
    const double* newest = errors_.back().data();
    Eigen::Matrix<double, kFrameSize, kFrameSize> block;
    EXPECT_TRUE(covariance.Compute(std::vector{newest}, &problem_) &&
                covariance.GetCovarianceBlock(newest, newest, block.data()));
    return block.topLeftCorner<kPoseSize, kPoseSize>();
  }

  [[nodiscard]] NavState state(std::size_t frame) const {
    return state(frame, errors_[frame].data());
  }
  [[nodiscard]] const CameraCorrection& correction(std::size_t camera) const {
    return window_.corrections[camera];
  }
  [[nodiscard]] const Vector3d& point(std::size_t landmark) const {
    return window_.landmarks[landmark].point;
  }

 private:
  using Blocks = const double* const*;

  struct Residual {
    std::function<VectorXd(Blocks)> f;

    bool operator()(Blocks x, double* out) const {
      std::ranges::copy(f(x), out);
      return true;
    }
  };

  [[nodiscard]] NavState state(std::size_t frame, const double* error) const {
    return retract(window_.frames[frame].state, StateError(error));
  }

  [[nodiscard]] Vector3d shake(std::size_t frame, const double* error) const {
    return window_.frames[frame].shake + Vector3d(error + kShake);
  }
  [[nodiscard]] NavState body(std::size_t frame, const double* error) const {
    NavState result = state(frame, error);
    result.world_from_body.rotation *= expRotation(shake(frame, error)).conjugate();
    return result;
  }

  void add(int rows, const std::vector<double*>& blocks, std::function<VectorXd(Blocks)> f,
           ceres::LossFunction* loss = nullptr) {
    auto* cost = new ceres::DynamicNumericDiffCostFunction<Residual>(new Residual{std::move(f)});
    for (const double* block : blocks) {
      cost->AddParameterBlock(problem_.HasParameterBlock(block) ? problem_.ParameterBlockSize(block)
                                                                : 3);
    }
    cost->SetNumResiduals(rows);
    problem_.AddResidualBlock(cost, loss, blocks);
  }

  void addLandmark(Landmark& landmark, const CostModel& model) {
    add(1, {landmark.point.data()}, [&landmark, model](Blocks x) {
      return VectorXd::Constant(
                 1, (x[0][2] - landmark.expected_inverse_depth) / model.inverseDepthSigma(landmark))
          .eval();
    });
    for (const LandmarkObservation& observation : landmark.observations) {
      std::vector<double*> blocks{landmark.point.data(),
                                  window_.corrections[observation.seen.camera].data(),
                                  errors_[landmark.host].data()};
      if (observation.frame != landmark.host) blocks.push_back(errors_[observation.frame].data());
      add(
          2, blocks,
          [this, &landmark, observation, model, viewer = blocks.size() - 1](Blocks x) {
            const Vector3d in_world = state(landmark.host, x[2]).world_from_body *
                                      landmark.body_from_anchor *
                                      (Vector3d(x[0][0], x[0][1], 1.0) / x[0][2]);
            const Pose world_from_camera =
                state(observation.frame, x[viewer]).world_from_body *
                window_.frames[observation.frame].exposures[observation.seen.camera].mount *
                Pose{expRotation(Vector3d(x[1])), Vector3d(x[1] + kCameraShift)};
            const Vector2d& pixel = observation.seen.from_centre_px;
            return VectorXd(
                (std::exp(x[1][kZoom]) *
                     (reprojectionError(observation.seen, world_from_camera.inverse() * in_world)
                          .value_or(Vector2d(2e3, 0)) +
                      pixel) -
                 pixel + Vector2d(x[1] + kCentreShift) +
                 x[1][kRadialError] * (pixel / 200.0).squaredNorm() * pixel / 200.0) /
                model.pixel_noise_px);
          },
          new ceres::CauchyLoss(model.robust_scale));
    }
  }

  Window window_;
  std::vector<FrameError> errors_;
  ceres::Problem problem_;
};

TEST(Solver, GivesTheCovarianceThatCeresGives) {
  Window window = syntheticWindow(5, 24);
  const SolverOptions options{.cost = {0.3, 2.0}, .iterations = 50, .least_gain = 1e-9};
  const PoseCovariance ours = Solver().solve(window, options).covariance.value();
  const PoseCovariance theirs = CeresWindow(window, options.cost).newestCovariance();
  const PoseCovariance whitening = theirs.llt().matrixL().solve(PoseCovariance::Identity());
  const PoseCovariance ratio = whitening * ours * whitening.transpose();
  EXPECT_TRUE(ratio.isIdentity(1e-2)) << ratio;
}

TEST(Solver, FindsTheOptimumThatCeresFinds) {
  Window window = syntheticWindow(5, 24);
  const Pose truth = window.frames.back().state.world_from_body;
  Random random(18);
  for (WindowFrame& frame : window.frames)
    frame.state = retract(frame.state, randomVector(random, kStateSize, 0.001));
  tilt(window.landmarks[3].observations.back().seen, 0.05);
  const SolverOptions options{.cost = {0.3, 2.0}, .iterations = 200, .least_gain = 1e-12};
  CeresWindow reference(window, options.cost);

  const double start_cost = windowCost(window, options.cost);
  EXPECT_NEAR(NormalEquations(window, options.cost, window.persistentCount()).cost, start_cost,
              1e-12 * start_cost);
  const SolverSummary summary = Solver().solve(window, options);
  EXPECT_LT(summary.cost, 0.5 * start_cost);
  EXPECT_NEAR(summary.cost, reference.solve(), 1e-4);
  for (std::size_t i = 0; i < window.frames.size(); ++i)
    EXPECT_LT(difference(window.frames[i].state, reference.state(i)).norm(), 3e-4) << i;
  for (std::size_t i = 0; i < window.landmarks.size(); ++i)
    EXPECT_LT((window.landmarks[i].point - reference.point(i)).norm(), 1e-4) << i;
  for (std::size_t i = 0; i < 2; ++i)
    EXPECT_LT((window.corrections[i] - reference.correction(i)).norm(), 1e-5) << i;
  EXPECT_LT(distance(window.frames.back().state.world_from_body, truth), 0.06);
}

TEST(NormalEquations, GradientIsThatOfTheCost) {
  Window window = syntheticWindow(3, 6);
  Random random(28);
  for (CameraCorrection& correction : window.corrections)
    correction = randomVector(random, kCorrectionSize, 0.005);
  window.gyro_gains = randomVector(random, kGyroGainsSize, 0.005);
  for (WindowFrame& frame : window.frames) {
    frame.shake = randomVector(random, 3, kLeastShakeRad);
    for (Exposure& exposure : frame.exposures) {
      exposure.shutter = {0.02, randomVector(random, 3), randomVector(random, 3, 10.0),
                          randomVector(random, 3)};
      exposure.stamp = {random.uniform(0, 1), 0.3};
    }
  }
  for (Landmark& landmark : window.landmarks) {
    for (LandmarkObservation& observation : landmark.observations)
      observation.seen.readout_share = random.uniform(-0.5, 0.5);
  }
  const CostModel model{2.0, 2.0};
  const NormalEquations system(window, model, window.landmarks.size());
  EXPECT_NEAR(system.cost, windowCost(window, model), 1e-12 * system.cost);
  EXPECT_TRUE(isJacobian(
      system.gradient.transpose(),
      [&](const VectorXd& d) {
        Window moved = window;
        for (std::size_t i = 0; i < 2; ++i)
          moved.corrections[i] += d.segment<kCorrectionSize>(correctionIndex(i));
        moved.gyro_gains += d.segment<kGyroGainsSize>(system.gainsIndex());
        for (std::size_t i = 0; i < moved.landmarks.size(); ++i)
          moved.landmarks[i].point += d.segment<3>(system.landmarkIndex(i));
        for (std::size_t i = 0; i < moved.frames.size(); ++i) {
          moved.frames[i].shake += d.segment<3>(system.frameIndex(i) + kShake);
          moved.frames[i].state =
              retract(moved.frames[i].state, d.segment<kStateSize>(system.frameIndex(i)));
        }
        return VectorXd::Constant(1, windowCost(moved, model)).eval();
      },
      1e-4));
}

}  // namespace
}  // namespace boresight::test
