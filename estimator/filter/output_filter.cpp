#include "estimator/filter/output_filter.h"

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "estimator/filter/strapdown.h"

namespace boresight {
namespace {

/// Samples are kept for this long, so an older result cannot be propagated to the present.
constexpr Nanoseconds kSamplesKept = 3 * kSecond;

/// A slow camera, its driver and the smoother together take less than this.
constexpr Nanoseconds kLongestWait = kSecond / 2;
/// A sample that leaps further ahead than this may be wrongly stamped, and is held back.
constexpr Nanoseconds kLongestDropout = kSecond;

Nanoseconds timeOf(const ScreenedSample& screened) { return screened.sample.time; }

}  // namespace

OutputFilter::OutputFilter(const Rig& rig, const Params& params)
    : imu_correction_(rig.imu ? rig.imu->correction : std::nullopt) {
  setParams(params);
}

void OutputFilter::setParams(const Params& params) {
  params_ = params.ekf;
  longest_coast_ = fromSeconds(params.health.max_coast_s);
  screens_ = params.imu.screen;
}

void OutputFilter::correct(const FrameReport& report, Nanoseconds latency) {
  constexpr std::size_t kMostWaiting = 256;
  // After the clock has stepped back, the queued results would never fall due and would block the
  // new ones.
  if (!waiting_.empty() && report.time < waiting_.back().time) waiting_ = {};
  waiting_.push({report.time, report.time + std::max<Nanoseconds>(latency, 0), report.state,
                 report.status == Status::kCoasting, report.covariance, report.resets});
  if (waiting_.size() > kMostWaiting) waiting_.pop();
}

void OutputFilter::carry(NavState& state, Covariance* covariance, Nanoseconds from,
                         Nanoseconds to) const {
  const NavState start = state;
  const double span_s = toSeconds(to - from);
  Vector2d variances(square(params_.gyro_noise), square(params_.accel_noise));
  for (auto next = std::ranges::upper_bound(samples_, from, {}, timeOf);
       from < to && next != samples_.end(); ++next) {
    const Nanoseconds end = std::min(to, next->sample.time);
    const double step_s = toSeconds(end - from);
    advanceStrapdown(state, (next == samples_.begin() ? next : next - 1)->sample, next->sample,
                     step_s);
    variances +=
        step_s / span_s * Vector2d(next->doubt.gyro.maxCoeff(), next->doubt.accel.maxCoeff());
    from = end;
  }
  if (covariance == nullptr) return;
  const Covariance transition = strapdownTransition(start, state, span_s);
  *covariance =
      transition.lazyProduct(*covariance).eval().lazyProduct(transition.transpose()).eval();
  *covariance += strapdownNoise(std::sqrt(variances[0]), std::sqrt(variances[1]), span_s);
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
  if (result.time < timeOf(samples_.front()) || (anchor_time_ && result.time <= *anchor_time_))
    return;
  if (!result.state || (last_result_ && result.resets != last_result_->resets))
    anchor_time_.reset();
  const bool running = anchor_time_.has_value();
  if (!result.state || (result.coasting && !running)) return;
  if (!running && last_result_) ++resets_;
  if (!result.coasting) borne_out_ = result.time;
  last_result_ = result;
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
  carry(present_, nullptr, result.time, timeOf(samples_.back()));
  lag_ = running ? motionDifference(shown, present_) : MotionError::Zero();
}

void OutputFilter::forgetClock() {
  anchor_time_.reset();
  screen_ = {};
  samples_ = {};
  waiting_ = {};
}

void OutputFilter::take(ScreenedSample screened) {
  if (imu_correction_) screened.sample = (*imu_correction_)(screened.sample);
  const Nanoseconds now = timeOf(screened);
  if (anchor_time_)
    advanceStrapdown(present_, samples_.back().sample, screened.sample,
                     toSeconds(now - timeOf(samples_.back())));
  samples_.push(screened);

  for (; !waiting_.empty() && waiting_.front().due <= now; waiting_.pop()) apply(waiting_.front());
  if (anchor_time_ && now - *anchor_time_ > 2 * kSamplesKept / 3) {
    // No results are arriving. Advance the anchor, so that the samples before it can be dropped.
    const Nanoseconds later = *anchor_time_ + kSamplesKept / 6;
    carry(anchor_, &covariance_, *anchor_time_, later);
    anchor_time_ = later;
  }
  const Nanoseconds needed = anchor_time_.value_or(now - kSamplesKept);
  while (samples_.size() > 1 && timeOf(samples_[1]) <= needed) samples_.pop();
}

OutputStatus OutputFilter::status() const {
  if (!anchor_time_) return {.resets = resets_};
  const Nanoseconds now = guard_.newest().value();
  OutputStatus status{OutputHealth::kTracking, toSeconds(now - borne_out_), covariance_, resets_};
  if (samples_.back().doubt.any()) status.health = OutputHealth::kImuMissing;
  if (last_result_.value().coasting || now - borne_out_ > kLongestWait)
    status.health = OutputHealth::kCoasting;
  NavState carried = anchor_;
  carry(carried, &status.covariance, *anchor_time_, now);
  status.covariance += lag_ * lag_.transpose();
  if (const std::optional<PoseCovariance>& drift = last_result_.value().covariance)
    status.covariance.topLeftCorner<6, 6>() += *drift;
  return status;
}

std::optional<NavState> OutputFilter::addImu(const ImuSample& sample) {
  if (!sample.gyro.allFinite() || !sample.accel.allFinite() || sample.time <= -kMaxTime ||
      sample.time >= kMaxTime)
    return std::nullopt;
  const std::optional<Nanoseconds> before = guard_.newest();
  guard_.offer(
      sample.time, sample, before ? *before + kLongestDropout : kMaxTime,
      [this](const ImuSample& admitted) {
        screen_.add(admitted);
        while (const std::optional<ScreenedSample> screened = screen_.next(screens_))
          take(*screened);
      },
      [this](Nanoseconds step) {
        if (step <= 0 || step > longest_coast_) forgetClock();
      });
  if (guard_.newest() == before) return std::nullopt;
  if (anchor_time_ && sample.time - borne_out_ > longest_coast_) anchor_time_.reset();
  if (!anchor_time_) return std::nullopt;

  const double step_s = std::max(toSeconds(sample.time - before.value_or(sample.time)), 0.0);
  const double released = params_.blend_s > 0.0 ? 1.0 - std::exp(-step_s / params_.blend_s) : 1.0;
  corrections_.largest_step_m =
      std::max(corrections_.largest_step_m, released * lag_.segment<3>(3).norm());
  lag_ *= 1.0 - released;
  NavState shown = movedBy(present_, lag_);
  // While the screen holds back a suspect sample, extrapolate with the last good one.
  if (const ImuSample& good = samples_.back().sample; good.time < sample.time)
    advanceStrapdown(shown, good, good, toSeconds(sample.time - good.time));
  if (std::isfinite(shown.world_from_body.translation.sum() +
                    shown.world_from_body.rotation.norm()))
    return shown;
  anchor_time_.reset();
  return std::nullopt;
}

}  // namespace boresight
