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
  kCoasting,    ///< There has been no visual update for half a second, or the features are lost.
  kImuMissing,  ///< The last IMU sample was faulty, and was replaced by an estimate.
};

/// How far the last state that the filter returned may be trusted.
struct OutputStatus {
  OutputHealth health = OutputHealth::kNoState;
  double age_s = INFINITY;  ///< The time since the last frame with a visual update.
  /// The covariance of rotation (left perturbation), position and velocity, all in the world frame.
  /// The pose block includes the reports' own covariance, if they have one.
  Eigen::Matrix<double, 9, 9> covariance = Eigen::Matrix<double, 9, 9>::Zero();
  /// How often the output has resumed after an interruption. The state may jump when this changes.
  std::uint32_t resets = 0;
};

/// Gives a controller a state for every IMU sample, without waiting for a frame.
///
/// An error-state EKF of attitude, position and velocity fuses each smoother result at that
/// result's own time, and the IMU propagates it to the present. The resulting correction is blended
/// into the output gradually. The biases are the smoother's. Like the Estimator, it has value
/// semantics.
class OutputFilter {
 public:
  OutputFilter(const Rig& rig, const Params& params);

  void setParams(const Params& params);
  /// Takes effect with the first sample that is `latency` past the report's time. A report without
  /// a state stops the output until the next with one.
  void correct(const FrameReport& report, Nanoseconds latency = 0);
  /// Takes a raw sample and returns the state at its time. Empty while there is no state, for a
  /// sample that is out of order or not finite, and after health.max_coast_s without a visual
  /// update. A step of the clock discards the state until a report on the new clock supplies one.
  [[nodiscard]] std::optional<NavState> addImu(const ImuSample& sample);

  [[nodiscard]] OutputStatus status() const;
  /// Returns the statistics of the corrections since the last call.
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

  /// Propagates `state` through the stored samples, and `covariance` too unless it is null.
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

  /// The time of `anchor_`, normally that of the last correction. Empty without a state.
  std::optional<Nanoseconds> anchor_time_;
  NavState anchor_;
  Covariance covariance_ = Covariance::Zero();
  Nanoseconds borne_out_ = 0;  ///< The time of the last result with a visual update.
  std::optional<Waiting> last_result_;
  std::uint32_t resets_ = 0;
  NavState present_;  ///< At the last of `samples_`.
  /// The output minus `present_`: rotation, position and velocity in the world frame.
  Eigen::Matrix<double, 9, 1> lag_ = Eigen::Matrix<double, 9, 1>::Zero();
  OutputCorrection corrections_;
};

}  // namespace boresight
