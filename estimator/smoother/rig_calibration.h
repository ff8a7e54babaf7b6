#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "estimator/smoother/calibration_verdict.h"

namespace boresight {

/// The rig's calibration as refined online so far. It survives a restart of the smoother.
class RigCalibration {
 public:
  RigCalibration(std::shared_ptr<const Rig> rig, const Params& params);
  void setParams(const Params& params);

  /// Null for a rig that lacks a lens, and so cannot be flown.
  [[nodiscard]] const std::shared_ptr<const CalibrationPrior>& prior() const { return prior_; }
  [[nodiscard]] const std::vector<CameraCorrection>& corrections() const { return corrections_; }
  /// Empty until a solve has been adopted.
  [[nodiscard]] const std::vector<RefinedCamera>& refined() const { return refined_; }
  /// The estimated errors for which a rig has no field: radial distortion and the gyroscope's
  /// gains.
  [[nodiscard]] const UnstatedErrors& unstatedErrors() const { return unstated_; }
  /// It grows whenever the corrections change.
  [[nodiscard]] std::size_t revision() const { return revision_; }

  /// Accumulates the cameras' residuals, so that the reported deviations follow the measured pixel
  /// noise instead of the assumed one.
  void addResiduals(const ResidualSum& cameras);
  /// Takes the corrections and the prior of a solved window, and their covariance under the assumed
  /// noise.
  void adopt(const Window& window, const Eigen::MatrixXd& assumed);
  /// Takes corrections whose deviations are not known yet.
  void adopt(const std::vector<CameraCorrection>& corrections);
  /// A new smoother begins from the corrections, and has to settle again.
  void restart();
  /// Call it when the smoother has diverged. No value counts as observed any longer, and the next
  /// smoother must agree with the IMU for longer.
  void revokeVerdicts();
  /// A camera has been knocked by that turn, in its own frame. Returns its new mount, to which its
  /// correction applies from now on.
  const Pose& turnMount(std::size_t camera, const Quaterniond& turn);
  /// Goes back to the rig's own values. False if it had no others.
  bool forget();

  [[nodiscard]] Lens lens(std::size_t camera) const;
  /// The exposure, at its refined time, of an image that the rig's offset puts at `stamp`. The
  /// caller must still call Exposure::place.
  [[nodiscard]] Exposure exposure(std::size_t camera, Nanoseconds stamp,
                                  const StampTerms& terms) const;

 private:
  /// Records a solve, given the shake that it needed to reconcile the cameras with the IMU. Returns
  /// the number of solves that support the calibration, or zero while the sensors contradict each
  /// other.
  [[nodiscard]] std::size_t countSolve(double shake_rad);
  /// The refined values `elapsed_s` after the first frame, without deviations or verdicts.
  [[nodiscard]] RefinedCamera valuesAt(std::size_t camera, double elapsed_s) const;

  std::shared_ptr<const Rig> rig_;
  std::shared_ptr<const CalibrationPrior> prior_;
  std::vector<Pose> mounts_;
  std::vector<CameraCorrection> corrections_;
  std::vector<RefinedCamera> refined_;
  UnstatedErrors unstated_;
  ResidualSum residuals_;
  std::size_t revision_ = 0;
  std::size_t solves_ = 0;   ///< Solves since the start in which the fit did not worsen.
  std::size_t misfits_ = 0;  ///< Solves in which the cameras and the IMU disagreed.
  double shake_rad_ = 0.0;   ///< In the last solve.
};

}  // namespace boresight
