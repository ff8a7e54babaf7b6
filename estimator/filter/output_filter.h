#pragma once

#include <optional>
#include <utility>

#include "core/base/queue.h"
#include "core/params/params.h"
#include "core/rig/rig.h"
#include "estimator/report.h"

namespace boresight {

/// The state that a controller gets: one for every IMU sample, without waiting for a frame.
///
/// An error-state EKF of attitude, position and velocity takes each result of the smoother at the
/// time that it holds for, and the IMU carries it to the present. What that would change at once
/// reaches the output gradually. The biases are the smoother's. It is a value, like the Estimator.
class OutputFilter {
 public:
  OutputFilter(const Rig& rig, const Params& params);

  void setParams(const Params& params) { params_ = params.ekf; }
  /// Takes effect with the first sample that is `latency` past the report's time. A report without
  /// a state stops the output until the next with one.
  void correct(const FrameReport& report, Nanoseconds latency = 0);
  /// Takes raw samples. Empty while there is no state, and for one that is out of order or not
  /// finite.
  [[nodiscard]] std::optional<NavState> addImu(const ImuSample& sample);

  /// Of the corrections since this was last called.
  [[nodiscard]] OutputCorrection takeCorrections() { return std::exchange(corrections_, {}); }

 private:
  using Covariance = Eigen::Matrix<double, 9, 9>;

  struct Waiting {
    Nanoseconds time;
    Nanoseconds due;
    std::optional<NavState> state;
  };

  /// Carries `state` over the samples; `covariance` too, unless it is null.
  void carry(NavState& state, Covariance* covariance, Nanoseconds from, Nanoseconds to) const;
  void apply(const Waiting& result);
  void update(const NavState& measured);
  [[nodiscard]] Eigen::Matrix<double, 9, 1> measurementVariances() const;

  Params::Ekf params_;
  std::optional<ImuCorrection> imu_correction_;
  Queue<ImuSample> samples_;
  Queue<Waiting> waiting_;

  std::optional<Nanoseconds> anchor_time_;  ///< That of the last correction; empty without a state.
  NavState anchor_;
  Covariance covariance_ = Covariance::Zero();
  NavState present_;
  /// From `present_` to the output: a turn, a shift and a velocity, in the world.
  Eigen::Matrix<double, 9, 1> lag_ = Eigen::Matrix<double, 9, 1>::Zero();
  OutputCorrection corrections_;
};

}  // namespace boresight
