#include "io/sync/rigid_rate_fit.h"

#include "core/base/statistics.h"

namespace boresight {

RigidRateFit fitRigidAt(std::span<const CameraTurn> turns, const MeanRates& gyro,
                        Nanoseconds offset) {
  Eigen::Matrix3Xd own(3, turns.size());
  Eigen::Matrix3Xd felt(3, turns.size());
  Eigen::Index count = 0;
  for (const CameraTurn& turn : turns) {
    if (const auto rate = gyro.between(turn.from + offset, turn.to + offset)) {
      own.col(count) = turn.rate;
      felt.col(count++) = *rate;
    }
  }
  RigidRateFit fit{offset};
  if (count < 6) return fit;
  own.conservativeResize(3, count);
  felt.conservativeResize(3, count);
  const auto weights_for = [](const Eigen::VectorXd& sizes) {
    const double usual = median(std::vector(sizes.begin(), sizes.end())) + 1e-12;
    return Eigen::VectorXd((1.0 + (sizes.array() / (4.0 * usual)).square().square()).inverse());
  };
  for (const double hand : {-1.0, 1.0}) {
    Eigen::VectorXd weights = weights_for(own.colwise().norm());
    for (int round = 0; round < 3; ++round) {
      weights /= weights.sum();
      const Eigen::Matrix3Xd a = hand * (own.colwise() - own * weights);
      const Eigen::Matrix3Xd b = felt.colwise() - felt * weights;
      const Matrix3d cross = b * weights.asDiagonal() * a.transpose();
      const Matrix3d rotation = nearestRotation(cross);
      fit.scale =
          rotation.cwiseProduct(cross).sum() / (a.colwise().squaredNorm().dot(weights) + 1e-18);
      fit.imu_from_camera = rotation;
      fit.bias = (felt - fit.scale * rotation * own) * weights;
      const Eigen::VectorXd errors = (b - fit.scale * rotation * a).colwise().norm();
      (hand > 0.0 ? fit.misfit : fit.mirrored_misfit) =
          std::sqrt((errors.cwiseAbs2().dot(weights) + 1e-18) /
                    (b.colwise().squaredNorm().dot(weights) + 1e-18));
      weights = weights_for(errors);
    }
  }
  return fit;
}

RigidRateFit fitRigidNear(std::span<const CameraTurn> turns, const MeanRates& gyro,
                          Nanoseconds offset) {
  RigidRateFit best = fitRigidAt(turns, gyro, offset);
  Nanoseconds step = 8 * kMillisecond;
  for (int tries = 0; tries < 24 && step > kMillisecond / 5; ++tries) {
    const RigidRateFit next = std::ranges::min(
        {fitRigidAt(turns, gyro, best.offset - step), fitRigidAt(turns, gyro, best.offset + step)},
        {}, &RigidRateFit::bestMisfit);
    if (next.bestMisfit() < best.bestMisfit()) {
      best = next;
    } else {
      step /= 2;
    }
  }
  return best;
}

std::vector<RigidRateFit> fitRigidPeaks(std::span<const CameraTurn> turns, const MeanRates& gyro,
                                        const OffsetCurve& curve) {
  return fitPeaks(
      curve, {.count = 5, .separation = kSecond / 4},
      [&](Nanoseconds peak) { return fitRigidNear(turns, gyro, peak); }, &RigidRateFit::bestMisfit);
}

}  // namespace boresight
