#include "calib/inertial/force_alignment.h"

#include <Eigen/Dense>
#include <fmt/core.h>

#include "calib/inertial/imu_signal.h"
#include "core/base/statistics.h"
#include "core/geometry/axis_maps.h"

namespace boresight {
namespace {

/// Scale, the camera's position, gravity, the accelerometer's bias.
using Unknowns = Eigen::Matrix<double, 10, 1>;

/// One linear equation from three fixes: the second difference of the IMU's position equals its
/// acceleration averaged with triangular weights. It reads by_unknowns x = by_axes vec(P), where P
/// takes the accelerometer's axes to the gyroscope's.
struct Stretch {
  Eigen::Matrix<double, 3, 10> by_unknowns = Eigen::Matrix<double, 3, 10>::Zero();
  Eigen::Matrix<double, 3, 9> by_axes = Eigen::Matrix<double, 3, 9>::Zero();
};

std::optional<Stretch> stretchOver(const std::array<const BoardFix*, 3>& fixes,
                                   const Camera& camera, const ImuBuffer& imu,
                                   const Vector3d& gyro_bias) {
  const std::array spans_s{toSeconds(fixes[1]->stamp - fixes[0]->stamp),
                           toSeconds(fixes[2]->stamp - fixes[1]->stamp)};
  const double height = 2.0 / (spans_s[0] + spans_s[1]);
  const std::array weights{height / spans_s[0], -height / spans_s[0] - height / spans_s[1],
                           height / spans_s[1]};
  Stretch stretch;
  stretch.by_unknowns.middleCols<3>(4) = -Matrix3d::Identity();
  for (std::size_t i = 0; i < 3; ++i) {
    const Pose board_from_camera = fixes[i]->camera_from_board.inverse();
    Quaterniond attitude =
        board_from_camera.rotation * camera.body_from_camera.rotation.conjugate();
    stretch.by_unknowns.col(0) += weights[i] * board_from_camera.translation;
    stretch.by_unknowns.middleCols<3>(1) -= weights[i] * attitude.toRotationMatrix();
    if (i == 2) break;
    double elapsed_s = 0.0;
    const Nanoseconds from = fixes[i]->stamp + camera.time_offset;
    if (!imu.reaches(from, 50 * kMillisecond)) return std::nullopt;
    for (const ImuStep& step : imu.steps(from, fixes[i + 1]->stamp + camera.time_offset)) {
      if (step.gap_s > kLongestImuGapS) return std::nullopt;
      const Quaterniond half_turn = expRotation(0.5 * step.duration_s * (step.gyro - gyro_bias));
      const double share = (elapsed_s + 0.5 * step.duration_s) / spans_s[i];
      const Matrix3d weighted = height * (i == 0 ? share : 1.0 - share) * step.duration_s *
                                (attitude * half_turn).toRotationMatrix();
      stretch.by_unknowns.rightCols<3>() += weighted;
      for (Eigen::Index axis = 0; axis < 3; ++axis)
        stretch.by_axes.middleCols<3>(3 * axis) += step.accel[axis] * weighted;
      attitude *= half_turn * half_turn;
      elapsed_s += step.duration_s;
    }
  }
  return stretch;
}

std::vector<Stretch> stretchesOf(const BoardTrack& track, const ImuBuffer& imu,
                                 const Vector3d& gyro_bias) {
  constexpr Nanoseconds kSpan = 280 * kMillisecond;
  const auto after = [&](const BoardFix* fix) -> const BoardFix* {
    if (fix == nullptr) return nullptr;
    const auto next =
        std::ranges::lower_bound(track.fixes, fix->stamp + kSpan, {}, &BoardFix::stamp);
    return next != track.fixes.end() && next->stamp - fix->stamp < 3 * kSpan ? &*next : nullptr;
  };
  std::vector<Stretch> stretches;
  for (std::size_t i = 0; i < track.fixes.size(); i += 1 + track.fixes.size() / 300) {
    const std::array fixes{&track.fixes[i], after(&track.fixes[i]), after(after(&track.fixes[i]))};
    if (fixes[2] == nullptr) continue;
    if (const auto stretch = stretchOver(fixes, track.camera, imu, gyro_bias))
      stretches.push_back(*stretch);
  }
  return stretches;
}

struct AxesFit {
  Matrix3d axes;
  Unknowns values = Unknowns::Zero();
  double scale_deviation = INFINITY;
  double error = INFINITY;  ///< The median, in m/s^2.
};

AxesFit fitWith(const std::vector<Stretch>& stretches, const Matrix3d& axes) {
  AxesFit fit{axes};
  std::vector<double> errors(stretches.size(), 0.0);
  double noise = 0.1;
  for (int round = 0; round < 3; ++round) {
    // Weak priors, for a motion that leaves some of the unknowns unobservable.
    Unknowns bounds;
    bounds << 100.0, Vector3d::Constant(0.3), Vector3d::Constant(100.0), Vector3d::Constant(0.1);
    Eigen::Matrix<double, 10, 10> normal = (noise / bounds.array()).square().matrix().asDiagonal();
    Unknowns gradient = Unknowns::Zero();
    for (std::size_t i = 0; i < stretches.size(); ++i) {
      const auto& [by_unknowns, by_axes] = stretches[i];
      const double weight = 1.0 / (1.0 + square(errors[i] / (3.0 * noise)));
      normal += weight * by_unknowns.transpose().lazyProduct(by_unknowns);
      gradient += weight * by_unknowns.transpose() * (by_axes * axes.reshaped());
    }
    const auto solver = normal.ldlt();
    fit.values = solver.solve(gradient);
    for (std::size_t i = 0; i < stretches.size(); ++i)
      errors[i] =
          (stretches[i].by_unknowns * fit.values - stretches[i].by_axes * axes.reshaped()).norm();
    fit.error = noise = median(errors) + 1e-4;
    fit.scale_deviation =
        // The factor allows for overlapping stretches.
        3.0 * noise * std::sqrt(solver.solve(Unknowns::UnitX())[0]);
  }
  return fit;
}

/// The best of the 24 axis permutations that are rotations. Their negatives need no test: they fit
/// equally well, with a negative scale.
AxesFit bestAxes(const std::vector<Stretch>& stretches) {
  AxesFit best{Matrix3d::Identity()};
  for (const Matrix3d& axes : axisMaps()) {
    if (axes.determinant() < 0.0) continue;
    if (const AxesFit fit = fitWith(stretches, axes); fit.error < best.error) best = fit;
  }
  return best;
}

}  // namespace

ForceFit alignForces(const BoardTrack& track, const ImuBuffer& imu, const Vector3d& gyro_bias,
                     Findings& findings) {
  const std::vector<Stretch> stretches = stretchesOf(track, imu, gyro_bias);
  if (stretches.size() < 10) {
    findings.push_back(
        {.severity = Severity::kError,
         .kind = "few_views",
         .message =
             fmt::format("{} hardly ever sees the board for a second on end. Keep it in view while "
                         "the rig moves.",
                         track.camera.name),
         .camera = track.camera.name});
    return {};
  }
  const AxesFit stated = fitWith(stretches, Matrix3d::Identity());
  const AxesFit other = bestAxes(stretches);
  const AxesFit& fit = other.error < 0.5 * stated.error ? other : stated;
  const bool inverted = fit.values[0] < -3.0 * fit.scale_deviation;
  if (inverted || !fit.axes.isIdentity()) {
    findings.push_back(
        {Severity::kError, "accel_axes",
         fmt::format(
             "The accelerometer's x, y, z read along the gyroscope's {}. Give both the same "
             "right-handed axes, with the accelerometer pointing up at rest{}.",
             axisText((inverted ? -1.0 : 1.0) * fit.axes.transpose()),
             inverted ? "; or turn off a camera's mirroring" : "")});
  }
  const double scale = fit.values[0];
  const bool clear =
      scale > 3.0 * fit.scale_deviation && std::abs(scale - 1.0) > 3.0 * fit.scale_deviation + 0.1;
  return {fit.values.segment<3>(1), kGravity * fit.values.segment<3>(4).normalized(),
          clear ? scale : 1.0};
}

}  // namespace boresight
