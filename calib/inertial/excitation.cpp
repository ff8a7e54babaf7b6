#include "calib/inertial/excitation.h"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

#include "core/base/statistics.h"

namespace boresight {

Vector3d Excitation::independentRates() const {
  return (turn + 1e-12 * Matrix3d::Identity()).inverse().diagonal().cwiseInverse().cwiseSqrt();
}

bool Excitation::turnsTwoWays() const {
  return Eigen::SelfAdjointEigenSolver<Matrix3d>(turn).eigenvalues()[1] > square(2.0 * kDegree);
}

Matrix3d rateCovariance(const MeanRates& gyro, std::span<const CameraTurn> intervals,
                        Nanoseconds offset) {
  Eigen::Matrix4d sums = Eigen::Matrix4d::Zero();
  for (const CameraTurn& interval : intervals) {
    if (const auto rate = gyro.between(interval.from + offset, interval.to + offset))
      sums +=
          Eigen::Vector4d(rate->homogeneous()) * Eigen::Vector4d(rate->homogeneous()).transpose();
  }
  sums /= std::max(sums(3, 3), 1.0);
  return sums.topLeftCorner<3, 3>() - sums.col(3).head<3>() * sums.row(3).head<3>();
}

Matrix3d rateCovariance(const MeanRates& gyro) {
  const Nanoseconds step = std::max(kSecond / 10, (gyro.last() - gyro.first()) / 100'000);
  std::vector<CameraTurn> intervals;
  for (Nanoseconds time = gyro.first(); time < gyro.last(); time += step)
    intervals.push_back({time, time + step, Vector3d::Zero()});
  return rateCovariance(gyro, intervals, 0);
}

std::string turnAdvice(const Excitation& excitation, const Camera* camera) {
  std::vector<std::string> axes;
  for (int axis = 0; axis < 3; ++axis) {
    if (excitation.independentRates()[axis] >= Excitation::kAmpleTurn) continue;
    axes.emplace_back(1, "xyz"[axis]);
    if (camera == nullptr) continue;
    int nearest = 0;
    (camera->body_from_camera.rotation.conjugate() * Vector3d::Unit(axis))
        .cwiseAbs()
        .maxCoeff(&nearest);
    axes.back() += fmt::format(" (the {} of {})", std::array{"pitch", "yaw", "roll"}.at(nearest),
                               camera->name);
  }
  return axes.empty() ? "" : fmt::format("rotate more about {}", joinWithAnd(axes));
}

std::string pushAdvice(const Excitation& excitation) {
  std::vector<std::string> axes;
  for (int axis = 0; axis < 3; ++axis) {
    if (excitation.push[axis] < Excitation::kAmplePush) axes.emplace_back(1, "xyz"[axis]);
  }
  return axes.empty() ? "" : fmt::format("move more along {}", joinWithAnd(axes));
}

}  // namespace boresight
