#include "estimator/conditioning/baro_aid.h"

namespace boresight {
namespace {

constexpr double kHeightGateSigmas = 6.0;
/// Without a model, the error's deviation decays with this time constant, since the error lags the
/// speed.
constexpr double kErrorFadesS = 2.0;

}  // namespace

void BaroAid::restart() {
  zero_ = AidZero();
  innovation_m_.reset();
  next_step_.reset();
}

void BaroAid::advance(const RecentMotion& motion, std::span<const ImuStep> steps,
                      const Params& params) {
  constexpr Nanoseconds kLongestCatchUp = 3 * kSecond;
  for (const ImuStep& step : steps) {
    force_sum_ += step.duration_s * step.accel;
    force_s_ += step.duration_s;
  }
  Nanoseconds due = std::max(next_step_.value_or(motion.time), motion.time - kLongestCatchUp);
  if (force_s_ == 0.0 || motion.time + kMillisecond < due) return;
  for (; due <= motion.time + kMillisecond; due += kBaroStep)
    expectError(motion.state, force_sum_ / force_s_ - motion.state.bias.accel, params);
  next_step_ = due;
  force_sum_.setZero();
  force_s_ = 0.0;
  // An offset learnt in fast flight is inaccurate, so it is learnt again once the flight is slow.
  if (zero_sigma_m_ > 3.0 * std::max(error_.sigma_m, params.baro.noise_m)) zero_ = AidZero();
}

void BaroAid::expectError(const NavState& state, const Vector3d& force, const Params& params) {
  if (model_ != params.baro_model) memory_.resize(0, 0);
  model_ = params.baro_model;
  if (!airframe_from_imu_) airframe_from_imu_ = guessAirframe(force);
  if (model_ && airframe_from_imu_) {
    error_ = model_->step(
        airflowOf(state.world_from_body.rotation, force, state.velocity, *airframe_from_imu_),
        memory_);
    if (std::isfinite(error_.mean_m + error_.sigma_m)) return;
    memory_.resize(0, 0);
    error_ = {};
  }
  error_ = {0.0, std::max(params.baro.speed_error * state.velocity.squaredNorm() / (2.0 * kGravity),
                          error_.sigma_m * std::exp(-toSeconds(kBaroStep) / kErrorFadesS))};
}

AidReport BaroAid::update(const RecentMotion& motion, const Params& params, Measurements& frame) {
  const bool active = params.baro.enabled && motion.started;
  if (active) advance(motion, frame.steps, params);
  const double estimate_m = motion.state.world_from_body.translation.z();
  if (!zero_.value())
    std::tie(zero_sigma_m_, zero_height_m_) = std::pair(error_.sigma_m, estimate_m);

  AidReport report;
  const double sigma_m = std::hypot(
      std::hypot(params.baro.noise_m, params.baro.scale_error * (estimate_m - zero_height_m_)),
      error_.sigma_m, zero_sigma_m_);
  report.status = queue_.drain(motion.time, params.baro.enabled, [&](const PressureSample& sample) {
    const std::optional<double> height_m = pressureHeightM(sample.pressure_pa);
    if (!height_m) return AidStatus::kRejected;
    if (!active) return AidStatus::kUsed;
    const double difference =
        *height_m - error_.mean_m - motion.poseAt(sample.time).translation.z();

    const bool accepted = zero_.accepts(sample.time, difference, kHeightGateSigmas * sigma_m);
    const std::optional<double> zero = zero_.value();
    if (zero) report.reading = difference + error_.mean_m - *zero;
    if (zero && accepted) {
      const double kept =
          std::exp(-toSeconds(sample.time - innovation_time_) / toSeconds(kBaroStep));
      const double fresh = difference - *zero;
      innovation_m_ = fresh + std::min(kept, 1.0) * (innovation_m_.value_or(fresh) - fresh);
      innovation_time_ = sample.time;
    }
    return accepted ? AidStatus::kUsed : AidStatus::kRejected;
  });
  if (active && innovation_m_ && motion.time - innovation_time_ <= kAidSilence) {
    report.value = *innovation_m_;
    report.sigma = sigma_m;
    frame.aids.height = {estimate_m + *innovation_m_, sigma_m};
  }
  report.model_unused = active && model_ && !airframe_from_imu_;
  return report;
}

}  // namespace boresight
