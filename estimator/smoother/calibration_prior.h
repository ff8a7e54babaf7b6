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

/// The standard deviation of a value on which the rig is not trusted, in the correction's unit.
[[nodiscard]] double wideDeviation(CameraValue value, const Camera& camera);

/// The error that a typical lens model leaves in each value however long the flight, in the
/// correction's unit. The figures were chosen on the EuRoC clips, whose rig is well calibrated.
inline constexpr PerCameraValue<double> kModelError{{0.0, 0.0, 0.1 * kDegree, 0.005, 0.005, 1.5}};

/// A value counts as observed once the flight alone determines it to this fraction of its wide
/// deviation.
inline constexpr PerCameraValue<double> kObservedShare{{0.1, 0.25, 0.3, 0.3, 0.3, 0.3}};
/// A value has moved once it is this share of its wide deviation from the rig's, and significantly
/// so. Smaller changes need no attention.
inline constexpr PerCameraValue<double> kMovedShare{{0.1, 0.25, 0.4, 1.0, 0.33, 1.0}};

/// A zero-mean spike-and-slab prior on the calibration's unknowns.
///
/// A calibration is usually accurate, but is occasionally far off, as after a knock, and no single
/// Gaussian describes both cases. The covariance is therefore the rig's own narrow one (the spike),
/// plus a wide component (a slab) for each possible fault that the flight's data support. This
/// prior never enters the marginalisation, so it can be changed without losing information from the
/// flight.
class CalibrationPrior {
 public:
  CalibrationPrior(const Rig& rig, const Params& params);
  /// A diagonal prior without slabs, with those standard deviations for each camera and for each
  /// gyroscope gain.
  CalibrationPrior(std::size_t cameras, const CameraCorrection& deviations, double gain_deviation);

  /// The inverse of its covariance.
  [[nodiscard]] const Eigen::MatrixXd& information() const { return information_; }

  /// This prior with every slab active.
  [[nodiscard]] CalibrationPrior widest() const;
  /// This prior with the slabs active that are active in `other`, a prior for the same rig.
  [[nodiscard]] CalibrationPrior withSlabsOf(const CalibrationPrior& other) const;
  /// Reselects the active slabs, given the posterior under this prior. Slabs are switched on or off
  /// greedily, one at a time, by their Bayes factors. Empty if none is switched.
  [[nodiscard]] std::optional<CalibrationPrior> reconsidered(
      const Eigen::VectorXd& mean, const Eigen::MatrixXd& covariance) const;
  /// Rescales a posterior covariance under this prior, for measurements whose variance is
  /// `variance_factor` times the assumed one.
  [[nodiscard]] Eigen::MatrixXd rescaled(const Eigen::MatrixXd& covariance,
                                         double variance_factor) const;
  /// The mean squared error matrix of the posterior's mean under the widest prior. It says how far
  /// the mean may be off if this prior is not to be trusted.
  [[nodiscard]] Eigen::MatrixXd unaidedErrors(const Eigen::VectorXd& mean,
                                              const Eigen::MatrixXd& covariance,
                                              double variance_factor) const;

 private:
  /// One possible fault. While active, it adds root * root' to the covariance.
  struct Slab {
    Eigen::MatrixXd root;
    /// The fraction of its deviation that errors of the models may explain, however long the
    /// flight.
    double model_error = 0.0;
    bool active = false;
  };

  void addValue(CameraValue value, const Rig& rig, const Params& params);
  /// Adds the errors against the IMU that cameras have in common.
  void addSharedErrors(CameraValue value, const Rig& rig);
  /// Adds the parts of a correction for which a rig has no field.
  void addUnstated(std::size_t cameras);
  void invert();

  Eigen::MatrixXd spike_covariance_;  ///< The covariance with no slab active.
  std::vector<Slab> slabs_;
  Eigen::MatrixXd information_;
  Eigen::MatrixXd widest_information_;
};

}  // namespace boresight
