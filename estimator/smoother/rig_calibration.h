#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "estimator/smoother/calibration_verdict.h"

namespace boresight {

/// The rig, with what the flight has found of it so far. It outlasts a restart of the smoother.
class RigCalibration {
 public:
  RigCalibration(std::shared_ptr<const Rig> rig, const Params& params);
  void setParams(const Params& params);

  /// Null for a rig that lacks a lens, and so cannot be flown.
  [[nodiscard]] const std::shared_ptr<const CalibrationPrior>& prior() const { return prior_; }
  [[nodiscard]] const std::vector<CameraCorrection>& corrections() const { return corrections_; }
  /// Empty until a solve has been adopted.
  [[nodiscard]] const std::vector<RefinedCamera>& refined() const { return refined_; }
  [[nodiscard]] const UnstatedErrors& unstatedErrors() const { return unstated_; }
  /// It grows whenever the corrections change.
  [[nodiscard]] std::size_t revision() const { return revision_; }

  /// The stated deviations follow the noise that the sightings show, not the one that was assumed.
  void addResiduals(const ResidualSum& cameras);
  /// Takes the corrections and the prior of a solved window, and their covariance under the assumed
  /// noise.
  void adopt(const Window& window, const Eigen::MatrixXd& assumed);
  /// Takes corrections whose deviations are not known yet.
  void adopt(const std::vector<CameraCorrection>& corrections);
  /// A new smoother begins from the corrections, and has to settle again.
  void restart();
  /// The smoother has diverged, so nothing that it has found counts as observed, and the next one
  /// has to agree with the IMU for longer.
  void revokeVerdicts();
  /// A camera has been knocked by that turn, in its own frame. Returns its new mount, to which its
  /// correction applies from now on.
  const Pose& turnMount(std::size_t camera, const Quaterniond& turn);
  /// Goes back to the rig's own values. False if it had no others.
  bool forget();

  [[nodiscard]] Lens lens(std::size_t camera) const;
  /// An image that the rig's offset puts at `stamp`, at its refined time. It is yet to be placed.
  [[nodiscard]] Exposure exposure(std::size_t camera, Nanoseconds stamp,
                                  const StampTerms& terms) const;

 private:
  /// Counts a solve by the shake that it needed to make the cameras agree with the IMU. Returns how
  /// many solves speak for the values; none while the two contradict each other.
  [[nodiscard]] std::size_t countSolve(double shake_rad);
  /// That long after the first frame, with no deviations or verdicts.
  [[nodiscard]] RefinedCamera valuesAt(std::size_t camera, double elapsed_s) const;

  std::shared_ptr<const Rig> rig_;
  std::shared_ptr<const CalibrationPrior> prior_;
  std::vector<Pose> mounts_;
  std::vector<CameraCorrection> corrections_;
  std::vector<RefinedCamera> refined_;
  UnstatedErrors unstated_;
  ResidualSum residuals_;
  std::size_t revision_ = 0;
  std::size_t solves_ = 0;   ///< Since the start, in which the fit was not getting worse.
  std::size_t misfits_ = 0;  ///< Solves in which the cameras and the IMU disagreed.
  double shake_rad_ = 0.0;   ///< In the last solve.
};

}  // namespace boresight
