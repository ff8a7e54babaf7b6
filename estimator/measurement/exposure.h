#pragma once

#include "core/camera/lens.h"
#include "core/inertial/imu_buffer.h"

// When and from where a camera took an image, and how its calibration affects both.
namespace boresight {

/// The offset of each part in a CameraCorrection, the difference of a camera's calibration from the
/// rig's values. An error of a hundredth of a degree, or a twentieth of a percent, between two
/// cameras already changes their stereo depths by about a percent.
enum CorrectionPart : std::uint8_t {
  kCameraTurn = 0,   ///< A rotation vector, in the frame of the camera as the rig has it.
  kCameraShift = 3,  ///< In that frame, in metres.
  kZoom = 6,         ///< The logarithm of the factor on both focal lengths.
  kCentreShift = 7,  ///< Of the principal point, in pixels.
  kClockOffset = 9,  ///< In seconds, at the first frame.
  kClockDrift = 10,  ///< In seconds per second.
  /// The share of the stamps' unevenness that is jitter: one if the camera exposes evenly, and zero
  /// if the stamps are right.
  kJitterShare = 11,
  kReadoutChange = 12,  ///< In seconds.
  /// The radial lens error at the image's corner, in pixels outwards; it grows as the cube of the
  /// radius. It is never folded into a Lens, so it is never `applied`. If it were not estimated, a
  /// pixel of it would be mistaken for a change of scale.
  kRadialError = 13,
};
inline constexpr int kCorrectionSize = 14;
using CameraCorrection = Eigen::Matrix<double, kCorrectionSize, 1>;

/// The transform from the refined camera frame to the camera frame that the rig states.
[[nodiscard]] inline Pose mountCorrection(const CameraCorrection& correction) {
  return {expRotation(correction.segment<3>(kCameraTurn)), correction.segment<3>(kCameraShift)};
}

[[nodiscard]] Lens correctedLens(const Lens& stated, const CameraCorrection& correction);

/// What the error of an image's stamp depends on.
struct StampTerms {
  double elapsed_s = 0.0;     ///< Since the first frame.
  double unevenness_s = 0.0;  ///< How much later the stamp is than an even rate would make it.

  /// How much later the image was taken than its stamp and the rig's offset say.
  [[nodiscard]] double timeShift(const CameraCorrection& correction) const {
    return correction[kClockOffset] + correction[kClockDrift] * elapsed_s -
           correction[kJitterShare] * unevenness_s;
  }
};

/// How a camera moves while its rows are read, in its own frame at the middle row.
struct Shutter {
  double readout_s = 0.0;
  Vector3d rate = Vector3d::Zero();         ///< rad/s
  Vector3d rate_change = Vector3d::Zero();  ///< rad/s^2
  Vector3d velocity = Vector3d::Zero();     ///< m/s

  /// A shorter readout moves a prediction by less than a pixel.
  [[nodiscard]] bool rolls() const { return std::abs(readout_s) > 0.001; }
  [[nodiscard]] Vector3d turnAfter(double delay_s) const {
    return delay_s * (rate + 0.5 * delay_s * rate_change);
  }
  [[nodiscard]] Pose middleFromLater(double delay_s) const {
    return {expRotation(turnAfter(delay_s)), delay_s * velocity};
  }
  /// `share` is as Camera::readoutShare gives it.
  [[nodiscard]] Pose middleFromRow(double share) const {
    return middleFromLater(share * readout_s);
  }
};

/// One camera in one frame.
struct Exposure {
  Pose mount;            ///< The rig's body_from_camera, and any knock since.
  Nanoseconds time = 0;  ///< Of the middle row, on the IMU's clock.
  /// The body's pose at `time`, in the body frame at the frame's time. This absorbs time skew
  /// between the cameras.
  Pose frame_from_exposure = {};
  Shutter shutter = {};
  StampTerms stamp = {};
  /// The correction that is already included in the time, the readout and the observations' lens.
  CameraCorrection applied = CameraCorrection::Zero();
  double half_diagonal_px = 1.0;  ///< Half the image's diagonal.

  /// At the middle row, in the body frame at the frame's time.
  [[nodiscard]] Pose bodyFromCamera(const CameraCorrection& correction) const {
    return frame_from_exposure * mount * mountCorrection(correction);
  }
  [[nodiscard]] Pose bodyFromCamera() const { return bodyFromCamera(applied); }
  [[nodiscard]] Pose bodyFromRow(double share) const {
    return bodyFromCamera() * shutter.middleFromRow(share);
  }

  /// Updates `time` to the clock terms of `correction`.
  void retime(const CameraCorrection& correction);
  /// Sets `frame_from_exposure` and the shutter's motion from the IMU, given the state at the
  /// frame's time.
  void place(const ImuBuffer& imu, Nanoseconds frame_time, const NavState& state);
  /// The same for a constant angular and linear velocity, both in the body frame.
  void place(Nanoseconds frame_time, const Vector3d& rate, const Vector3d& velocity);
};

/// How far to either side of an exposure `place` reads the IMU.
[[nodiscard]] Nanoseconds shutterReach(double readout_s);

}  // namespace boresight
