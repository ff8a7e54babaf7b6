#pragma once

#include <optional>
#include <string>

#include "core/baro/airflow.h"

namespace boresight {

class Log;

/// A flight in steps of kBaroStep.
struct BaroFlight {
  std::string name;
  Eigen::Matrix<float, kAirflowSize, Eigen::Dynamic> airflow = {};
  /// Barometric height minus GNSS height, zeroed at rest. NaN where either is missing.
  Eigen::ArrayXf error_m = {};

  [[nodiscard]] Eigen::Index steps() const { return error_m.size(); }
  [[nodiscard]] Eigen::ArrayXf squaredSpeeds() const {
    return airflow.bottomRows<3>().colwise().sum();
  }
  [[nodiscard]] BaroFlight part(Eigen::Index first, Eigen::Index end) const {
    return {name, airflow.middleCols(first, end - first), error_m.segment(first, end - first)};
  }
};

/// Throws an Error if the log lacks an IMU, a barometer, an attitude or a receiver with a fix, or
/// never rests.
[[nodiscard]] BaroFlight readBaroFlight(const Log& log,
                                        const std::optional<Quaterniond>& airframe_from_imu);

}  // namespace boresight
