#pragma once

#include <optional>
#include <span>

#include "workbench/metrics/alignment.h"

namespace boresight {

struct ErrorStatistics {
  double rmse = 0.0;
  double mean = 0.0;
  double median = 0.0;
  double max = 0.0;
  double min = 0.0;
};

struct StretchError {
  double translation_m;
  double rotation_deg;
  double ratio;  ///< Translation error over the stretch's length.
};

/// The error of the motion over each stretch of `delta_m` along the reference.
[[nodiscard]] std::vector<StretchError> stretchErrors(std::span<const PosePair> pairs,
                                                      double delta_m);

struct RelativeError {
  std::size_t stretches = 0;
  ErrorStatistics translation_m;
  ErrorStatistics rotation_deg;
  ErrorStatistics ratio;
};

struct Metrics {
  std::size_t pairs = 0;
  ErrorStatistics ate_m;
  ErrorStatistics ate_deg;
  /// Empty if the path is shorter than one stretch.
  std::optional<RelativeError> rpe;
  double hausdorff_m = 0.0;
  double reference_length_m = 0.0;
  double estimate_length_m = 0.0;  ///< Before any scaling.
  double scale = 1.0;              ///< What a sim3 alignment multiplies the estimate by.
  double final_drift_m = 0.0;      ///< The error of the last pose, after the alignment.
  bool has_attitudes = true;  ///< False if the reference has none, so that no angle was measured.

  /// `metres` as a share of the reference's length; empty if it has none.
  [[nodiscard]] std::optional<double> perLength(double metres) const;
};

inline constexpr double kDefaultRpeDeltaM = 1.0;
/// A shorter path does not determine the rotation or the scale of an alignment.
inline constexpr double kShortestAlignedPathM = 1.0;

/// Throws an Error for fewer than two pairs.
[[nodiscard]] Metrics evaluate(std::span<const PosePair> pairs, Alignment alignment,
                               double rpe_delta_m = kDefaultRpeDeltaM);

/// The angle by which the attitudes differ once the positions are aligned, if it is large and the
/// same throughout. The two are then the poses of different sensors, such as a camera and an IMU.
[[nodiscard]] std::optional<double> findFrameTurnDeg(std::span<const PosePair> pairs);

}  // namespace boresight
