#include "estimator/start/inertial_start.h"

#include <algorithm>

#include <Eigen/Cholesky>
#include <fmt/core.h>

namespace boresight {
namespace {

/// The poses are held fixed, so the IMU's noise must also cover their errors. These densities
/// correspond to a few hundredths of a degree and some millimetres.
constexpr double kLeastGyroNoise = 0.003;
constexpr double kLeastAccelNoise = 0.15;
constexpr int kInertialIterations = 4;
/// The limit on a factor's mean squared residual. A consistent factor averages at most 15.
constexpr double kWorstMisfit = 300.0;
/// The unknowns are the tilt of all poses, the biases, and each frame's velocity.
constexpr Eigen::Index kSharedUnknowns = 8;

/// The Jacobian of one frame's state error with respect to the unknowns.
Eigen::MatrixXd stateByUnknowns(std::size_t frame, Eigen::Index unknowns) {
  Eigen::MatrixXd result = Eigen::MatrixXd::Zero(kStateSize, unknowns);
  result.block<2, 2>(kTurn, 0).setIdentity();
  result.block<6, 6>(kGyroBias, 2).setIdentity();
  result.block<3, 3>(kVelocity, kSharedUnknowns + 3 * static_cast<Eigen::Index>(frame))
      .setIdentity();
  return result;
}

}  // namespace

std::string estimateInertialOnly(Window& window, const ImuBuffer& imu, const Params::Start& params,
                                 const ImuNoise& noise) {
  std::vector<WindowFrame>& frames = window.frames;
  ImuNoise coarse = noise;
  coarse.gyro = std::max(noise.gyro, kLeastGyroNoise);
  coarse.accel = std::max(noise.accel, kLeastAccelNoise);
  for (WindowFrame& frame : frames) frame.state.bias = frames.back().state.bias;
  const Eigen::Index unknowns = kSharedUnknowns + 3 * std::ssize(frames);
  Eigen::Matrix<double, 6, 1> bias_weights;
  bias_weights << Vector3d::Constant(std::pow(params.gyro_bias_rad_s, -2)),
      Vector3d::Constant(std::pow(params.accel_bias_m_s2, -2));

  double misfit = 0.0;
  for (int iteration = 0; iteration < kInertialIterations; ++iteration) {
    const ImuBias bias = frames.back().state.bias;
    Eigen::MatrixXd hessian = Eigen::MatrixXd::Zero(unknowns, unknowns);
    Eigen::VectorXd gradient = Eigen::VectorXd::Zero(unknowns);
    hessian.diagonal().segment<6>(2) = bias_weights;
    gradient.segment<6>(2) << bias_weights[0] * bias.gyro, bias_weights[3] * bias.accel;
    misfit = 0.0;
    for (std::size_t i = 1; i < frames.size(); ++i) {
      const InertialFactor factor(
          Preintegration(imu, frames[i - 1].time, frames[i].time, bias, coarse));
      PairJacobian<kStateSize> by_states;
      const StateError residual = factor.residual(frames[i - 1].state, frames[i].state, &by_states);
      const Eigen::MatrixXd jacobian =
          by_states.leftCols<kStateSize>() * stateByUnknowns(i - 1, unknowns) +
          by_states.rightCols<kStateSize>() * stateByUnknowns(i, unknowns);
      hessian += jacobian.transpose() * jacobian;
      gradient += jacobian.transpose() * residual;
      misfit += residual.squaredNorm() / static_cast<double>(frames.size() - 1);
    }
    const Eigen::VectorXd step = hessian.llt().solve(-gradient);
    for (std::size_t i = 0; i < frames.size(); ++i)
      frames[i].state = retract(frames[i].state, stateByUnknowns(i, unknowns) * step);
  }
  return findInertialFault(misfit, frames.back().state.bias, params);
}

std::string findInertialFault(double misfit, const ImuBias& bias, const Params::Start& params) {
  if (misfit < kWorstMisfit) return findBiasFault(bias, params);
  return fmt::format(
      "the IMU and the images disagree on the motion, by {:.0f} times the IMU's noise",
      std::sqrt(misfit / kStateSize));
}

std::string findBiasFault(const ImuBias& bias, const Params::Start& params) {
  if (!(bias.gyro.norm() < std::max(0.5, 5.0 * params.gyro_bias_rad_s)))
    return fmt::format("the IMU and the images agree only with a gyroscope bias of {:.0f} deg/s",
                       bias.gyro.norm() / kDegree);
  if (!(bias.accel.norm() < std::max(2.0, 5.0 * params.accel_bias_m_s2)))
    return fmt::format(
        "the IMU and the images agree only with an accelerometer bias of {:.1f} m/s^2",
        bias.accel.norm());
  return {};
}

}  // namespace boresight
