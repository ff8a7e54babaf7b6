#pragma once

#include <string>
#include <vector>

#include "core/params/params.h"
#include "estimator/report.h"
#include "io/report/finding.h"

namespace boresight {

enum class NoiseFit : std::uint8_t { kUnknown, kFits, kTooLow, kTooHigh };
inline constexpr EnumNames<NoiseFit, 4> kNoiseFitNames{{"unknown", "fits", "too_low", "too_high"}};

/// How one assumed noise compares with a flight's innovations.
struct NoiseVerdict {
  std::string source;     ///< "gyroscope", "accelerometer", "pixel", "output_ekf" or "odometry".
  std::string parameter;  ///< The key of the setting that scales it.
  NoiseFit fit = NoiseFit::kUnknown;
  double normalised = NAN;  ///< Chi-square over its expected value.
  double bound = NAN;       ///< The 95% bound of `normalised` if the assumed noise is right.
  double factor = NAN;      ///< The estimated standard deviation over the assumed one.
  double adapted = 1.0;     ///< The RMS factor by which vibration raised the assumed noise.
  /// The estimated variance over the assumed one, and how much it grows with `normalised`.
  double variance = NAN;
  double variance_by_normalised = NAN;
  /// The noise is too low if `factorAt(normalised)` is over the first, and too high if it is under
  /// the second. The second is NaN if this flight could not show that.
  double too_low_above = NAN;
  double too_high_below = NAN;

  /// The `factor` that would have been estimated at another value of `normalised`, with the other
  /// sensors' noise as it is.
  [[nodiscard]] double factorAt(double other_normalised) const {
    return std::sqrt(
        std::max(variance + variance_by_normalised * (other_normalised - normalised), 0.0));
  }
  /// "Accelerometer"
  [[nodiscard]] std::string title() const;
  /// The factor by which the noise is off either way: "4", or "1.7".
  [[nodiscard]] std::string timesText() const;
  /// "Accelerometer noise looks 4 times too low"
  [[nodiscard]] std::string advice() const;
  /// Returns `params` with `parameter` scaled to the estimated noise.
  [[nodiscard]] Params applied(Params params) const;
};

/// A sensor's chi-square over the value expected if its assumed noise were right. The cameras'
/// contribution uses the estimated pixel noise, so that too high a pixel noise setting cannot hide
/// an error in the IMU's.
[[nodiscard]] double normalisedSum(const NoiseCheck& check, ResidualSum NoiseCheck::* sensor);

/// The 95% bound of a sum over its expected value, by Wilson and Hilferty's approximation.
[[nodiscard]] double chiSquareBound(const ResidualSum& sum);

/// Adds up a flight's innovations. It needs no ground truth.
class Consistency {
 public:
  /// `noise_factors` say by how much the frame's gyroscope and accelerometer noise were raised
  /// above the parameters'.
  void add(const std::optional<NoiseCheck>& check, const OutputCorrection& correction,
           const std::optional<FusionReport>& fusion, const Vector2d& noise_factors);

  [[nodiscard]] std::vector<NoiseVerdict> verdicts() const;

 private:
  NoiseCheck total_;
  ResidualSum output_;
  ResidualSum steps_;  ///< The innovations of stereo odometry's loosely coupled EKF.
  Vector2d squared_factors_ = Vector2d::Zero();
  double frames_ = 0.0;
};

}  // namespace boresight
