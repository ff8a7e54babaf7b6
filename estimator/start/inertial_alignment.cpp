#include "estimator/start/inertial_alignment.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr double kPositionSigmaM = 0.02;
/// At constant velocity the IMU cannot observe scale. This weak prior then keeps the visual scale.
constexpr double kOpenScaleSigma = 5.0;
constexpr double kKnownScaleSigma = 1e-4;
constexpr double kLeastScale = 0.1;

/// What the accelerometer measured from the first frame to one of the others, in the window's axes.
struct IntegratedMotion {
  double time_s = 0.0;
  Vector3d position = Vector3d::Zero();
  Vector3d velocity = Vector3d::Zero();
};

std::vector<IntegratedMotion> integrateMotion(const Window& window) {
  std::vector<IntegratedMotion> integrated(1);
  for (std::size_t i = 1; i < window.frames.size(); ++i) {
    const NavState& before = window.frames[i - 1].state;
    const Preintegration& motion = window.frames[i].inertial->motion();
    const ImuDelta delta = motion.delta(before.bias);
    const IntegratedMotion last = integrated.back();
    integrated.push_back({last.time_s + motion.duration(),
                          last.position + motion.duration() * last.velocity +
                              before.world_from_body.rotation * delta.position,
                          last.velocity + before.world_from_body.rotation * delta.velocity});
  }
  return integrated;
}

}  // namespace

void alignWithImu(Window& window, bool has_scale) {
  const std::vector<IntegratedMotion> integrated = integrateMotion(window);
  const auto lever = [](const WindowFrame& frame) {
    return Vector3d(frame.state.world_from_body.rotation *
                    frame.exposures.front().bodyFromCamera().translation);
  };
  const auto camera = [&](const WindowFrame& frame) {
    return Vector3d(frame.state.world_from_body.translation + lever(frame));
  };

  // The unknowns are p_0, v_0, s, and the tilt of g from its last estimate.
  using Unknowns = Eigen::Matrix<double, 9, 1>;
  Vector3d gravity = -kGravity * integrated.back().velocity.normalized();
  Unknowns solution = Unknowns::Zero();
  for (int iteration = 0; iteration < 6; ++iteration) {
    Eigen::Matrix<double, 3, 2> tilt;
    tilt << gravity.unitOrthogonal(), gravity.normalized().cross(gravity.unitOrthogonal());
    Eigen::Matrix<double, 9, 9> hessian = Eigen::Matrix<double, 9, 9>::Zero();
    Unknowns pull = Unknowns::Zero();
    hessian(6, 6) = pull[6] =
        square(kPositionSigmaM / (has_scale ? kKnownScaleSigma : kOpenScaleSigma));
    for (std::size_t i = 0; i < integrated.size(); ++i) {
      const double t = integrated[i].time_s;
      Eigen::Matrix<double, 3, 9> row;
      row << -Matrix3d::Identity(), -t * Matrix3d::Identity(), camera(window.frames[i]),
          -0.5 * t * t * tilt;
      hessian += row.transpose().lazyProduct(row);
      pull += row.transpose() *
              (lever(window.frames[i]) + 0.5 * t * t * gravity + integrated[i].position);
    }
    solution = hessian.ldlt().solve(pull);
    gravity = kGravity * (gravity + tilt * solution.tail<2>()).normalized();
  }

  const double scale = std::max(solution[6], kLeastScale);
  const Quaterniond level = rotationBetween(gravity, gravityInWorld());
  const Vector3d origin = scale * camera(window.frames.front()) - lever(window.frames.front());
  for (std::size_t i = 0; i < integrated.size(); ++i) {
    WindowFrame& frame = window.frames[i];
    frame.state.world_from_body = Pose{level} * Pose{frame.state.world_from_body.rotation,
                                                     scale * camera(frame) - lever(frame) - origin};
    frame.state.velocity =
        level * (solution.segment<3>(3) + integrated[i].time_s * gravity + integrated[i].velocity);
  }
  std::vector<double> inverse_depths;
  inverse_depths.reserve(window.landmarks.size());
  for (Landmark& landmark : window.landmarks) inverse_depths.push_back(landmark.point.z() /= scale);
  const double typical = median(inverse_depths);
  for (Landmark& landmark : window.landmarks) landmark.expected_inverse_depth = typical;
}

}  // namespace boresight
