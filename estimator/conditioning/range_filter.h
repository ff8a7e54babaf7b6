#pragma once

#include <optional>

#include <Eigen/Core>

#include "core/base/time.h"
#include "core/params/params.h"

namespace boresight {

/// A constant-velocity Kalman filter with a Mahalanobis gate.
class RangeFilter {
 public:
  struct Result {
    bool rejected = false;
    /// Empty if the reading was rejected, and until a few readings have agreed.
    std::optional<double> range_m = {};
    double sigma_m = 0.0;
  };

  [[nodiscard]] Result add(Nanoseconds time, double range_m, const Params::Ranging& params);

 private:
  Nanoseconds time_ = 0;
  Eigen::Vector2d state_ = Eigen::Vector2d::Zero();  ///< The range and its rate.
  Eigen::Matrix2d covariance_ = Eigen::Matrix2d::Zero();
  int accepted_ = 0;
  int rejected_in_a_row_ = 0;
};

}  // namespace boresight
