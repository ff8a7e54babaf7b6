#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/inertial/mean_rates.h"
#include "io/sync/camera_turn.h"

namespace boresight {

/// Fits camera rate = matrix * gyroscope + bias, robustly. The matrix is unconstrained, so this
/// also holds for a gyroscope in the wrong unit or with mirrored axes, as the doctor must expect.
class LinearRateFit {
 public:
  /// The furthest offset that is looked for.
  static constexpr Nanoseconds kReach = kSecond / 2;

  /// `imu` should cover the turns, and kReach on both sides.
  void add(std::span<const CameraTurn> turns, std::span<const ImuSample> imu);

  [[nodiscard]] std::size_t count() const { return turns_.size(); }
  /// The root mean square of the camera's rate about its mean, along the axes that it sees well.
  [[nodiscard]] double cameraRateRms() const;

  struct Fit {
    Matrix3d camera_from_gyro;
    double unexplained;  ///< The RMS residual as a fraction of cameraRateRms.
  };
  /// Fits with the gyroscope read `offset` later. If no matrix is given, it is estimated too.
  [[nodiscard]] Fit fit(Nanoseconds offset, const std::optional<Matrix3d>& camera_from_gyro) const;
  /// The root mean square of the gyroscope's rate about its mean, after that matrix.
  [[nodiscard]] double gyroSpread(Nanoseconds offset, const Matrix3d& matrix) const;
  /// The offset with the smallest residual within `reach` of `centre`.
  [[nodiscard]] Nanoseconds bestOffset(Nanoseconds centre, Nanoseconds reach, Nanoseconds step,
                                       const std::optional<Matrix3d>& camera_from_gyro) const;
  /// The standard deviation of an offset that was found.
  [[nodiscard]] double offsetSigmaS(Nanoseconds offset, const Matrix3d& camera_from_gyro) const;

 private:
  struct Entry {
    CameraTurn turn;
    std::shared_ptr<const MeanRates> rates;

    [[nodiscard]] Vector3d gyro(Nanoseconds offset) const;
  };

  /// Returns the matrix and the trimmed mean of the squared errors.
  [[nodiscard]] std::pair<Matrix3d, double> solve(
      Nanoseconds offset, const std::optional<Matrix3d>& camera_from_gyro) const;

  std::vector<Entry> turns_;
};

}  // namespace boresight
