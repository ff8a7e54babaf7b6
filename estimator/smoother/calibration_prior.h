#pragma once

#include <optional>
#include <vector>

#include "core/inertial/preintegration.h"
#include "core/rig/provenance.h"
#include "estimator/measurement/exposure.h"

namespace boresight {

struct Camera;
struct Params;
struct Rig;

/// The unknowns of a calibration are each camera's correction, and then the gyroscope's gains.
[[nodiscard]] constexpr Eigen::Index correctionIndex(std::size_t camera) {
  return static_cast<Eigen::Index>(kCorrectionSize * camera);
}
[[nodiscard]] constexpr Eigen::Index calibrationSize(std::size_t cameras) {
  return correctionIndex(cameras) + kGyroGainsSize;
}

/// Where a value's numbers lie in a camera's correction.
struct CorrectionSpan {
  Eigen::Index first;
  Eigen::Index size;
};
[[nodiscard]] CorrectionSpan spanOf(CameraValue value);

/// How far a value may be off once the rig is not to be trusted on it, in the correction's unit.
[[nodiscard]] double wideDeviation(CameraValue value, const Camera& camera);

/// What the errors of a usual lens model leave in a value however long the flight, in the
/// correction's unit. The figures were chosen on the EuRoC clips, whose rig is well calibrated.
inline constexpr PerCameraValue<double> kModelError{{0.0, 0.0, 0.1 * kDegree, 0.005, 0.005, 1.5}};

/// What is known of a calibration's unknowns before a flight: a Gaussian about zero.
///
/// A calibration mostly holds, and now and then is far off, as after a knock. No one Gaussian says
/// both. So the covariance is the rig's own plus a wide part for each suspicion that the flight has
/// borne out (a spike-and-slab prior). It never enters the marginalisation, and can therefore be
/// changed without losing what the flight has shown.
class CalibrationPrior {
 public:
  CalibrationPrior(const Rig& rig, const Params& params);
  /// Those deviations for each camera and for each of the gyroscope's gains, and no suspicions.
  CalibrationPrior(std::size_t cameras, const CameraCorrection& deviations, double gain_deviation);

  /// The inverse of its covariance.
  [[nodiscard]] const Eigen::MatrixXd& information() const { return information_; }

  /// With every suspicion taken for true.
  [[nodiscard]] CalibrationPrior widest() const;
  /// With those taken for true that another prior of the same rig takes for true.
  [[nodiscard]] CalibrationPrior suspectingAs(const CalibrationPrior& other) const;
  /// The prior that the flight speaks for, given the posterior under this one. Empty if that is
  /// this one. Suspicions are taken up or dropped one at a time, each by its Bayes factor.
  [[nodiscard]] std::optional<CalibrationPrior> reconsidered(
      const Eigen::VectorXd& mean, const Eigen::MatrixXd& covariance) const;
  /// What the covariance of a posterior under this prior would be, if the measurements' variance
  /// were that many times the assumed one.
  [[nodiscard]] Eigen::MatrixXd rescaled(const Eigen::MatrixXd& covariance,
                                         double variance_factor) const;
  /// How far that posterior's mean may be off if this prior is not to be trusted: the expected
  /// outer product of its error under the widest prior.
  [[nodiscard]] Eigen::MatrixXd unaidedErrors(const Eigen::VectorXd& mean,
                                              const Eigen::MatrixXd& covariance,
                                              double variance_factor) const;

 private:
  /// It adds root * root' to the covariance.
  struct Suspicion {
    Eigen::MatrixXd root;
    /// The share of it that the models' own errors may explain, however long the flight.
    double model_error = 0.0;
    bool taken = false;
  };

  void addValue(CameraValue value, const Rig& rig, const Params& params);
  /// The parts of a correction for which a rig has no value.
  void addUnstated(std::size_t cameras);
  void invert();

  Eigen::MatrixXd trusting_;  ///< The covariance without any suspicion.
  std::vector<Suspicion> suspicions_;
  Eigen::MatrixXd information_;
  Eigen::MatrixXd widest_information_;
};

}  // namespace boresight
