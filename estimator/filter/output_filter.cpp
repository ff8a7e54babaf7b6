#include "estimator/filter/output_filter.h"

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "estimator/filter/strapdown.h"

namespace boresight {
namespace {

/// A result older than this finds no samples to be carried over.
constexpr Nanoseconds kSamplesKept = 3 * kSecond;

}  // namespace

OutputFilter::OutputFilter(const Rig& rig, const Params& params)
    : params_(params.ekf), imu_correction_(rig.imu ? rig.imu->correction : std::nullopt) {}

void OutputFilter::correct(const FrameReport& report, Nanoseconds latency) {
  constexpr std::size_t kMostWaiting = 256;
  waiting_.push({report.time, report.time + std::max<Nanoseconds>(latency, 0), report.state});
  if (waiting_.size() > kMostWaiting) waiting_.pop();
}

void OutputFilter::carry(NavState& state, Covariance* covariance, Nanoseconds from,
                         Nanoseconds to) const {
  const NavState start = state;
  const double span_s = toSeconds(to - from);
  for (auto next = std::ranges::upper_bound(samples_, from, {}, &ImuSample::time);
       from < to && next != samples_.end(); ++next) {
    const Nanoseconds end = std::min(to, next->time);
    advanceStrapdown(state, next == samples_.begin() ? *next : *(next - 1), *next,
                     toSeconds(end - from));
    from = end;
  }
  if (covariance == nullptr) return;
  const Covariance transition = strapdownTransition(start, state, span_s);
  *covariance =
      transition.lazyProduct(*covariance).eval().lazyProduct(transition.transpose()).eval();
  *covariance += strapdownNoise(params_.gyro_noise, params_.accel_noise, span_s);
}

Eigen::Matrix<double, 9, 1> OutputFilter::measurementVariances() const {
  Eigen::Matrix<double, 9, 1> sigmas;
  sigmas << Vector3d::Constant(kDegree * params_.attitude_deg),
      Vector3d::Constant(params_.position_m), Vector3d::Constant(params_.velocity_m_s);
  return sigmas.cwiseAbs2();
}

void OutputFilter::update(const NavState& measured) {
  const MotionError innovation = motionDifference(measured, anchor_);
  Covariance spread = covariance_;
  spread.diagonal() += measurementVariances();
  const Eigen::LLT<Covariance> factors(spread);
  const MotionError weighted = factors.solve(innovation);
  anchor_ = movedBy(anchor_, covariance_ * weighted);
  anchor_.bias = measured.bias;
  const Covariance whitened = factors.matrixL().solve(covariance_);
  covariance_ -= whitened.transpose().lazyProduct(whitened);
  corrections_.innovation = {innovation.head<3>().norm() / kDegree, innovation.segment<3>(3).norm(),
                             innovation.tail<3>().norm(), innovation.dot(weighted)};
}

void OutputFilter::apply(const Waiting& result) {
  const bool running = anchor_time_.has_value();
  if (result.time < samples_.front().time || (running && result.time <= *anchor_time_)) return;
  if (!result.state) {
    anchor_time_.reset();
    return;
  }
  if (running) {
    carry(anchor_, &covariance_, *anchor_time_, result.time);
    update(*result.state);
  } else {
    anchor_ = *result.state;
    covariance_ = measurementVariances().asDiagonal();
  }
  anchor_time_ = result.time;
  const NavState shown = movedBy(present_, lag_);
  present_ = anchor_;
  carry(present_, nullptr, result.time, samples_.back().time);
  lag_ = running ? motionDifference(shown, present_) : MotionError::Zero();
}

std::optional<NavState> OutputFilter::addImu(const ImuSample& sample) {
  if (!sample.gyro.allFinite() || !sample.accel.allFinite() ||
      (!samples_.empty() && sample.time <= samples_.back().time))
    return std::nullopt;
  const ImuSample corrected = imu_correction_ ? (*imu_correction_)(sample) : sample;
  const double step_s = samples_.empty() ? 0.0 : toSeconds(sample.time - samples_.back().time);
  if (anchor_time_) advanceStrapdown(present_, samples_.back(), corrected, step_s);
  samples_.push(corrected);

  for (; !waiting_.empty() && waiting_.front().due <= sample.time; waiting_.pop())
    apply(waiting_.front());
  if (anchor_time_ && sample.time - *anchor_time_ > 2 * kSamplesKept / 3) {
    // No results are coming. The anchor moves up, so that the samples behind it can go.
    const Nanoseconds later = *anchor_time_ + kSamplesKept / 6;
    carry(anchor_, &covariance_, *anchor_time_, later);
    anchor_time_ = later;
  }
  const Nanoseconds needed = anchor_time_.value_or(sample.time - kSamplesKept);
  while (samples_.size() > 1 && samples_[1].time <= needed) samples_.pop();
  if (!anchor_time_) return std::nullopt;

  const double released = params_.blend_s > 0.0 ? 1.0 - std::exp(-step_s / params_.blend_s) : 1.0;
  corrections_.largest_step_m =
      std::max(corrections_.largest_step_m, released * lag_.segment<3>(3).norm());
  lag_ *= 1.0 - released;
  NavState shown = movedBy(present_, lag_);
  if (std::isfinite(shown.world_from_body.translation.sum() +
                    shown.world_from_body.rotation.norm()))
    return shown;
  anchor_time_.reset();
  return std::nullopt;
}

}  // namespace boresight
