#pragma once

#include <optional>
#include <utility>

#include "core/base/queue.h"
#include "core/base/stamp_guard.h"
#include "core/inertial/imu_screen.h"
#include "core/params/params.h"
#include "core/rig/rig.h"
#include "estimator/report.h"

namespace boresight {

enum class OutputHealth : std::uint8_t {
  kNoState,
  kTracking,
  kCoasting,    ///< The cameras have borne out nothing for half a second, or have lost their
                ///< features.
  kImuMissing,  ///< The IMU's last sample was faulty, and a guess stands in for it.
};

/// How far the last state that the filter returned may be trusted.
struct OutputStatus {
  OutputHealth health = OutputHealth::kNoState;
  double age_s = INFINITY;  ///< Since the last frame in which the cameras bore it out.
  /// Of a turn on the left, the position and the velocity, all in the world. The pose's part
  /// includes the reports' own covariance, where they have one.
  Eigen::Matrix<double, 9, 9> covariance = Eigen::Matrix<double, 9, 9>::Zero();
  /// How often the output has come back after it had ended. The state may jump when this changes.
  std::uint32_t resets = 0;
};

/// The state that a controller gets: one for every IMU sample, without waiting for a frame.
///
/// An error-state EKF of attitude, position and velocity takes each result of the smoother at the
/// time that it holds for, and the IMU carries it to the present. What that would change at once
/// reaches the output gradually. The biases are the smoother's. It is a value, like the Estimator.
class OutputFilter {
 public:
  OutputFilter(const Rig& rig, const Params& params);

  void setParams(const Params& params);
  /// Takes effect with the first sample that is `latency` past the report's time. A report without
  /// a state stops the output until the next with one.
  void correct(const FrameReport& report, Nanoseconds latency = 0);
  /// Takes raw samples. Empty while there is no state, for one that is out of order or not
  /// finite, and once the cameras have borne out nothing for health.max_coast_s. A step of the
  /// clock ends the state, until a report on the new clock brings one.
  [[nodiscard]] std::optional<NavState> addImu(const ImuSample& sample);

  [[nodiscard]] OutputStatus status() const;
  /// Of the corrections since this was last called.
  [[nodiscard]] OutputCorrection takeCorrections() { return std::exchange(corrections_, {}); }

 private:
  using Covariance = Eigen::Matrix<double, 9, 9>;

  struct Waiting {
    Nanoseconds time;
    Nanoseconds due;
    std::optional<NavState> state;
    bool coasting;
    std::optional<PoseCovariance> covariance;
    std::uint32_t resets;
  };

  /// Carries `state` over the samples; `covariance` too, unless it is null.
  void carry(NavState& state, Covariance* covariance, Nanoseconds from, Nanoseconds to) const;
  void take(ScreenedSample screened);
  void forgetClock();
  void apply(const Waiting& result);
  void update(const NavState& measured);
  [[nodiscard]] Eigen::Matrix<double, 9, 1> measurementVariances() const;

  Params::Ekf params_;
  std::optional<ImuCorrection> imu_correction_;
  Nanoseconds longest_coast_ = 0;
  bool screens_ = true;
  StampGuard<ImuSample> guard_;
  ImuScreen screen_;
  Queue<ScreenedSample> samples_;
  Queue<Waiting> waiting_;

  std::optional<Nanoseconds> anchor_time_;  ///< That of the last correction; empty without a state.
  NavState anchor_;
  Covariance covariance_ = Covariance::Zero();
  Nanoseconds borne_out_ = 0;  ///< The time of the last result that rested on the cameras.
  std::optional<Waiting> last_result_;
  std::uint32_t resets_ = 0;
  NavState present_;  ///< At the last of `samples_`.
  /// From `present_` to the output: a turn, a shift and a velocity, in the world.
  Eigen::Matrix<double, 9, 1> lag_ = Eigen::Matrix<double, 9, 1>::Zero();
  OutputCorrection corrections_;
};

}  // namespace boresight
