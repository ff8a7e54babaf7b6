#pragma once

#include <optional>

#include "estimator/smoother/landmark.h"

namespace boresight {

/// A camera of one frame, at the current estimate of the frame's pose and the camera's correction.
///
/// An observation is taken `delay` after the exposure's time: the error of the stamp, and its row's
/// share of the readout. By then the camera has turned by t and moved by v delay, so it sees the
/// point p at inverse depth r in the direction (I - [t] + [t]^2 / 2) (p - r v delay).
class CameraView : public Viewpoint {
 public:
  /// The Jacobians of an observation's reprojection error.
  struct Jacobians {
    Matrix23d by_point;
    Vector2d by_inverse_depth;  ///< With `point` held fixed.
    Vector2d by_delay;
    Vector2d by_zoom;
  };

  /// `mount_correction` is mountCorrection(correction), computed once for all frames.
  CameraView(const Pose& world_from_body, const Exposure& exposure,
             const CameraCorrection& correction, const Pose& mount_correction)
      : Viewpoint(world_from_body * exposure.frame_from_exposure * exposure.mount *
                  mount_correction),
        exposure_(&exposure),
        delay_s_(exposure.stamp.timeShift(correction) - exposure.stamp.timeShift(exposure.applied)),
        readout_s_(exposure.shutter.readout_s + correction[kReadoutChange] -
                   exposure.applied[kReadoutChange]),
        zoom_(std::exp(correction[kZoom] - exposure.applied[kZoom])),
        centre_shift_px_((correction - exposure.applied).segment<2>(kCentreShift)),
        radial_error_px_(correction[kRadialError]),
        per_corner_cubed_(1.0 / (exposure.half_diagonal_px * exposure.half_diagonal_px *
                                 exposure.half_diagonal_px)) {}

  [[nodiscard]] const Exposure& exposure() const { return *exposure_; }
  [[nodiscard]] double delayOf(const Observation& seen) const {
    return delay_s_ + readout_s_ * seen.readout_share;
  }
  /// The error added by changes to the lens's correction since the observation was made.
  [[nodiscard]] Vector2d lensOffset(const Observation& seen) const {
    return (zoom_ - 1.0) * seen.from_centre_px + centre_shift_px_ +
           radial_error_px_ * byRadialError(seen);
  }
  [[nodiscard]] Vector2d byRadialError(const Observation& seen) const {
    return per_corner_cubed_ * seen.from_centre_px.squaredNorm() * seen.from_centre_px;
  }
  /// Chain rule: converts a Jacobian with respect to the direction after `delay_s` into one with
  /// respect to the point at the exposure's time.
  [[nodiscard]] Matrix23d beforeTurn(const Matrix23d& by_direction, double delay_s) const {
    const Vector3d back = -exposure_->shutter.turnAfter(delay_s);
    Matrix23d result;
    result << turned(by_direction.row(0), back).transpose(),
        turned(by_direction.row(1), back).transpose();
    return result;
  }

  /// As reprojectionError. `point` is in this camera's frame, times its inverse depth.
  [[nodiscard]] std::optional<Vector2d> error(const Observation& seen, const Vector3d& point,
                                              double inverse_depth,
                                              Jacobians* jacobians = nullptr) const {
    const Shutter& shutter = exposure_->shutter;
    const double delay_s = delayOf(seen);
    const Vector3d moved = point - inverse_depth * delay_s * shutter.velocity;
    const Vector3d turn = shutter.turnAfter(delay_s);
    Matrix23d by_direction;
    std::optional<Vector2d> result = reprojectionError(
        seen, turned(moved, turn), jacobians != nullptr ? &by_direction : nullptr);
    if (!result) return result;
    // The zoom scales the projection, not the observation. Otherwise a longer focal length would
    // seem to reduce the noise, and the estimate would be biased.
    const Vector2d offset_px = lensOffset(seen);
    *result = zoom_ * *result + offset_px;
    if (jacobians == nullptr) return result;

    by_direction *= zoom_;
    jacobians->by_zoom = *result - offset_px + zoom_ * seen.from_centre_px;
    jacobians->by_point = beforeTurn(by_direction, delay_s);
    const Vector2d by_travel = -jacobians->by_point * shutter.velocity;
    const Vector3d rate = shutter.rate + delay_s * shutter.rate_change;
    const Vector3d swing = rate.cross(moved);
    jacobians->by_inverse_depth = delay_s * by_travel;
    jacobians->by_delay =
        inverse_depth * by_travel +
        by_direction * (0.5 * (rate.cross(turn.cross(moved)) + turn.cross(swing)) - swing);
    return result;
  }

 private:
  /// A vector as seen after that turn, to second order.
  [[nodiscard]] static Vector3d turned(const Vector3d& vector, const Vector3d& turn) {
    const Vector3d first = turn.cross(vector);
    return vector - first + 0.5 * turn.cross(first);
  }

  const Exposure* exposure_;
  double delay_s_;
  double readout_s_;
  /// These are relative to the lens that the observations were made with.
  double zoom_;
  Vector2d centre_shift_px_;
  double radial_error_px_;
  double per_corner_cubed_;
};

}  // namespace boresight
