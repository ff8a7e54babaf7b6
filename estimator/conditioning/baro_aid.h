#pragma once

#include "core/baro/model.h"
#include "core/inertial/aiding.h"
#include "core/params/params.h"
#include "estimator/conditioning/aid_input.h"
#include "estimator/measurement/measurements.h"

namespace boresight {

/// Converts pressures to heights, subtracting the modelled airflow error and the offset learnt at
/// the start.
class BaroAid {
 public:
  explicit BaroAid(std::optional<Quaterniond> airframe_from_imu)
      : airframe_from_imu_(std::move(airframe_from_imu)) {}

  void add(const PressureSample& sample) { queue_.add(sample); }
  [[nodiscard]] AidReport update(const RecentMotion& motion, const Params& params,
                                 Measurements& frame);
  /// Call it when a new start has redefined the world frame.
  void restart();

 private:
  void advance(const RecentMotion& motion, std::span<const ImuStep> steps, const Params& params);
  /// Advances the model by one of its steps.
  void expectError(const NavState& state, const Vector3d& force, const Params& params);

  std::optional<Quaterniond> airframe_from_imu_;
  AidQueue<PressureSample> queue_;
  AidZero zero_;
  /// The standard deviation of the airflow error, and the height, when the offset was learnt.
  double zero_sigma_m_ = 0.0;
  double zero_height_m_ = 0.0;

  std::shared_ptr<const BaroModel> model_;  ///< The model that `memory_` belongs to.
  Eigen::MatrixXf memory_;
  std::optional<Nanoseconds> next_step_;
  Vector3d force_sum_ = Vector3d::Zero();
  double force_s_ = 0.0;
  BaroError error_;

  /// The corrected height minus the estimate, low-pass filtered.
  std::optional<double> innovation_m_;
  Nanoseconds innovation_time_ = 0;
};

}  // namespace boresight
