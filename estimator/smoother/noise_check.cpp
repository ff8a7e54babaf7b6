#include "estimator/smoother/noise_check.h"

#include <Eigen/Cholesky>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Fills in the cameras' sums. Returns their variance factor, with the residuals weighted as the
/// robust loss weights them.
double checkCameras(const Window& window, const CostModel& model, ResidualSum& cameras) {
  const Viewpoints views(window);
  double weighted = 0.0;
  cameras.expected = -kPoseSize * static_cast<double>(window.frames.size() - 1);
  for (const Landmark& landmark : window.landmarks) {
    if (landmark.observations.size() < 2) continue;
    const WorldPoint point = window.worldPoint(landmark);
    cameras.expected -= 3.0;
    for (const LandmarkObservation& observation : landmark.observations) {
      const CameraView& view = views.of(observation);
      const auto error = view.error(observation.seen, point.seenFrom(view), point.inverse_depth);
      if (!error) continue;
      const double squared = error->squaredNorm() / square(model.pixel_noise_px);
      cameras.chi_square += squared;
      cameras.expected += 2.0;
      const double normalised = error->squaredNorm() / model.pixelVariance(landmark);
      weighted += normalised / (1.0 + normalised / square(model.robust_scale));
    }
  }
  cameras.own = cameras.expected;
  return weighted / std::max(cameras.expected, 1.0);
}

}  // namespace

std::optional<NoiseCheck> checkNoise(const Window& window, const CostModel& model) {
  constexpr double kFewestPixelDegrees = 50.0;
  NoiseCheck check;
  const double camera_variance = checkCameras(window, model, check.cameras);
  if (check.cameras.expected < kFewestPixelDegrees) return std::nullopt;

  NormalEquations system(window, model, window.persistentCount());
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(system.hessian);
  if (factors.info() != Eigen::Success) return std::nullopt;

  // Whitening is triangular, so a factor's first three rows depend only on the gyroscope. The
  // gyroscope rows of all factors are placed first, then each factor's six accelerometer rows.
  const Eigen::Index links = std::ssize(window.frames) - 1;
  Eigen::MatrixXd columns = Eigen::MatrixXd::Zero(system.gradient.size(), 9 * links);
  Eigen::VectorXd residuals(9 * links);
  for (Eigen::Index i = 0; i < links; ++i) {
    const WindowFrame& frame = window.frames[i + 1];
    if (!frame.inertial) return std::nullopt;
    InertialJacobian jacobian;
    const StateError residual =
        inertialResidual(window.frames[i], frame, window.gyro_gains, &jacobian);
    for (Eigen::Index row = 0; row < 9; ++row) {
      const Eigen::Index place = row < 3 ? 3 * i + row : 3 * links + 6 * i + row - 3;
      columns.col(place).segment<2 * kFrameSize>(system.frameIndex(i)) = jacobian.row(row);
      if (system.calibrating())
        columns.col(place).segment<kGyroGainsSize>(system.gainsIndex()) =
            frame.inertial->byGyroGains().row(row);
      residuals[place] = residual[row];
    }
  }
  // The solver stopped short of the optimum, so apply one more Gauss-Newton step to the residuals.
  residuals -= columns.transpose() * factors.solve(system.gradient);
  factors.matrixL().solveInPlace(columns);
  const Eigen::MatrixXd left =
      Eigen::MatrixXd::Identity(9 * links, 9 * links) - columns.transpose() * columns;
  if (!left.allFinite()) return std::nullopt;

  check.between = left.topRightCorner(3 * links, 6 * links).squaredNorm();
  const auto sum = [&](Eigen::Index first, Eigen::Index count) {
    const auto block = left.block(first, first, count, count);
    ResidualSum result{residuals.segment(first, count).squaredNorm(), block.trace(),
                       block.squaredNorm()};
    // R is a projection, so the squares along its rows add up to its diagonal.
    result.from_cameras = camera_variance * (result.expected - result.own - check.between);
    return result;
  };
  check.gyro = sum(0, 3 * links);
  check.accel = sum(3 * links, 6 * links);
  return check;
}

}  // namespace boresight
