#pragma once

#include "workbench/batch/batch.h"

// What a flight has shown of each value, and whether that differs from the rig.
namespace boresight {

/// A calibration has dozens of numbers, of which one in 2000 strays this far by chance.
inline constexpr double kSignificantDeviations = 3.5;

struct JudgedValue {
  /// By the flight alone. For a value of several numbers it is that of the least certain one.
  double deviation = NAN;
  /// From the rig's value: with a sign for a single number, and else a distance. NaN if the rig has
  /// none.
  double change = NAN;
  bool observed = false;     ///< The flight has determined it, or has shown the rig's to be wrong.
  bool significant = false;  ///< The change is beyond both deviations and the model's error.
  /// It is beyond the flight's deviation and the model's error, and large enough to need attention.
  /// It is then significant, however little the rig trusts its own value.
  bool moved = false;
  double limit = NAN;  ///< The change that needs attention.
};

struct JudgedCamera {
  PerCameraValue<JudgedValue> values = {};
  /// The RMS shift of the image, in pixels, that is not due to the focal lengths or the centre.
  JudgedValue distortion = {};
  Eigen::VectorXd deviations = {};  ///< In the order of BatchCameraPart.

  [[nodiscard]] bool lensChanged(bool JudgedValue::* how) const {
    return values[CameraValue::kFocalLength].*how || values[CameraValue::kPrincipalPoint].*how ||
           distortion.*how;
  }
};

/// `covariance` is that of the camera's block. `stated` is the rig's camera; its pose and its time
/// offset count only if it is `placed`, and its lens must have the solved one's model. `depth_m` is
/// the scene's.
[[nodiscard]] JudgedCamera judgeCamera(const BatchCamera& solved, const Eigen::MatrixXd& covariance,
                                       const Camera& stated, bool placed, double depth_m);

/// The pose between two cameras, which a flight may show better than either's on the body.
struct JudgedPair {
  std::size_t first = 0;
  std::size_t second = 0;
  double length_m = 0.0;
  JudgedValue baseline = {};
  JudgedValue rotation = {};
};

/// `covariance` is that of the whole calibration.
[[nodiscard]] JudgedPair judgePair(const Batch& batch, const Eigen::MatrixXd& covariance,
                                   const Rig& stated, std::size_t first, std::size_t second);

/// The part of the whole calibration's covariance that is of the accelerometer's three gains.
[[nodiscard]] Matrix3d accelGainCovariance(const Eigen::MatrixXd& covariance);
/// The scale that the accelerometer's axes share. Its change is the factor on the readings, less
/// one.
[[nodiscard]] JudgedValue judgeAccelScale(const Batch& batch, const Eigen::MatrixXd& covariance);
/// The gain of each of a sensor's axes, as the factor on its readings less one.
using JudgedAxes = std::array<JudgedValue, 3>;
[[nodiscard]] JudgedAxes judgeGyroAxes(const Batch& batch, const Eigen::MatrixXd& covariance);
/// These count as changed only if they differ from each other, which one scale cannot correct.
[[nodiscard]] JudgedAxes judgeAccelAxes(const Batch& batch, const Eigen::MatrixXd& covariance);
/// Whether any entry of the IMU's matrices differs significantly from the identity's.
[[nodiscard]] bool matricesChanged(const Batch& batch, const Eigen::MatrixXd& covariance);

/// Where a camera's block begins in the calibration's covariance. The IMU's follows the last.
[[nodiscard]] Eigen::Index blockStart(const Batch& batch, std::size_t camera);

/// The deviation under which the value counts as observed, in the unit of JudgedValue.
[[nodiscard]] double observedBelow(CameraValue value, const BatchCamera& camera);

}  // namespace boresight
