#include "calib/inertial/chain_solver.h"

#include "calib/inertial/chain_statistics.h"
#include "calib/inertial/motion_cost.h"
#include "calib/inertial/view_cost.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// An accelerometer's own scale error seldom exceeds this.
constexpr double kScaleTolerance = 0.015;

/// Fits a pose to each observation alone, estimates the corner noise from those fits, and selects
/// the inliers. Unless `rough`, the fits start from the chain's poses, which resolves the tilt
/// ambiguity of a small board.
void selectInlierCorners(Chain& chain, bool rough, const Executor& executor) {
  std::vector<std::vector<Vector2d>> errors(chain.observations.size());
  std::vector<double> usual_px(chain.observations.size());
  executor.forEach(chain.observations.size(), [&](std::size_t i) {
    BoardFix& fix = chain.observations[i].fix;
    const std::size_t number = chain.observations[i].camera;
    const ChainCamera& camera = chain.cameras[number];
    const BoardPose own =
        refineBoardPose(*chain.board, camera.shape, camera.lens, fix.detection.corners,
                        rough ? fix.camera_from_board
                              : PosePredictor(chain, chain.observations[i]).cameraFromBoard());
    fix.camera_from_board = own.camera_from_board;
    errors[i] = chain.errors(number, fix.detection.corners, own.camera_from_board);
    // Correct for the six degrees of freedom (three corners) that the pose absorbs.
    const auto count = static_cast<double>(errors[i].size());
    usual_px[i] = own.error_px * std::sqrt(count / (count - 3.0));
  });
  for (std::size_t number = 0; number < chain.cameras.size(); ++number) {
    std::vector<double> own_px;
    for (std::size_t i = 0; i < chain.observations.size(); ++i) {
      if (chain.observations[i].camera == number) own_px.push_back(usual_px[i]);
    }
    // The median of a Rayleigh distribution is 1.177 deviations.
    chain.cameras[number].noise_px = std::clamp(median(own_px) / 1.177, 0.005, 1e3);
  }
  for (std::size_t i = 0; i < chain.observations.size(); ++i) {
    ChainObservation& observation = chain.observations[i];
    const double limit_px = std::max(6.0 * chain.cameras[observation.camera].noise_px, 0.3);
    observation.corners.clear();
    for (std::size_t k = 0; k < errors[i].size(); ++k) {
      if (errors[i][k].norm() < limit_px)
        observation.corners.push_back(observation.fix.detection.corners[k]);
    }
    if (2 * observation.corners.size() <= errors[i].size()) observation.corners.clear();
  }
}

void selectInlierObservations(Chain& chain, const std::vector<double>& misfits) {
  std::vector<std::vector<double>> by_camera(chain.cameras.size());
  for (std::size_t i = 0; i < misfits.size(); ++i)
    by_camera[chain.observations[i].camera].push_back(misfits[i]);
  std::vector<double> limits;
  limits.reserve(by_camera.size());
  for (const std::vector<double>& own : by_camera)
    limits.push_back(std::max(8.0 * median(own), 10.0));
  for (std::size_t i = 0; i < misfits.size(); ++i)
    chain.observations[i].used = misfits[i] < limits[chain.observations[i].camera];
}

/// No sensor is trusted beyond its stated noise.
void reweigh(Chain& chain, const std::vector<double>& excesses) {
  const auto grow = [&](double& excess, std::size_t sensor) {
    excess = std::clamp(excess * excesses[sensor], 1.0, 1e4);
  };
  grow(chain.gyro_excess, LinearChain::kGyro);
  grow(chain.accel_excess, LinearChain::kAccel);
  for (std::size_t i = 0; i < chain.cameras.size(); ++i)
    grow(chain.cameras[i].excess, LinearChain::kFirstCamera + i);
}

void describe(const Chain& chain, const ChainStatistics& statistics, bool lenses,
              ChainDeviations& result) {
  const LinearChain& linear = statistics.linear();
  for (std::size_t i = 0; i < chain.cameras.size(); ++i) {
    CameraDeviations& camera = result.cameras.emplace_back();
    camera.pose << statistics.deviations(linear.cameras[i], 3),
        statistics.deviations(linear.cameras[i] + 3, 3);
    camera.offset_s = statistics.deviations(linear.cameras[i] + 6, 1)[0];
    camera.offset_drift_s = statistics.drift(linear.cameras[i] + 6);
    if (lenses)
      camera.lens =
          statistics.deviations(linear.optics[i] + 4, std::ssize(chain.cameras[i].lens.parameters));
  }
  std::vector<Eigen::Index> columns = linear.biases;
  result.bias.gyro = statistics.deviations(columns, 3);
  for (Eigen::Index& column : columns) column += 3;
  result.bias.accel = statistics.deviations(columns, 3);
  result.gravity_rad = statistics.deviations(linear.gravity, 2).maxCoeff() / kGravity;
  if (!linear.matrices) return;
  MatrixStep step;
  step << statistics.deviations(*linear.matrices, 9),
      statistics.deviations(*linear.matrices + 9, 6);
  std::tie(result.gyro_matrix, result.accel_matrix) = matricesOf(step);
}

}  // namespace

std::optional<ChainDeviations> solveChain(Chain& chain, std::span<const ImuSample> samples,
                                          ChainFreedom freedom, const Executor& executor,
                                          const Progress& progress) {
  constexpr int kRounds = 5;
  constexpr int kScaleRound = 3;
  ChainDeviations result;
  freedom.scale = true;
  for (int round = 0; round < kRounds; ++round) {
    progress("Solving", 1.0 * round / kRounds);
    if (round < 2) selectInlierCorners(chain, round == 0, executor);
    ChainProblem problem(chain, freedom, round == 0, executor);
    if (!problem.solve(round == 0 ? 12 : 1)) return std::nullopt;
    // In the first round the outliers are still in, and would pass for noise.
    std::optional<ChainStatistics> statistics;
    if (round > 0) statistics.emplace(problem.linearise());
    const std::vector<double> misfits = problem.misfits();
    problem.applyTo(chain);
    if (freedom.matrices) chain.correct(samples);
    if (round + 1 < kRounds) selectInlierObservations(chain, misfits);
    if (!statistics) continue;
    if (round + 1 < kRounds) {
      reweigh(chain, statistics->excesses());
    } else {
      describe(chain, *statistics, freedom.lenses, result);
    }
    if (round != kScaleRound) continue;
    result.measured_scale = chain.scale;
    result.scale = chain.scale * statistics->deviations(statistics->linear().scale.value(), 1)[0];
    const bool ample =
        toSeconds(chain.knots.back().time - chain.knots.front().time) > kAmpleLengthS;
    freedom.scale =
        std::abs(chain.scale - 1.0) > (ample ? kScaleTolerance : 0.1) + 3.0 * result.scale;
    if (!freedom.scale) chain.rescale(1.0);
  }
  return result;
}

}  // namespace boresight
