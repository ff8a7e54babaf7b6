#include "estimator/conditioning/range_filter.h"

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// This many rejections in a row mean a real step, such as a roof's edge, and restart the filter.
constexpr int kMostRejections = 3;
constexpr int kFewestAgreeing = 3;
constexpr double kFirstRateMS = 10.0;
/// After a longer dropout the gate would be too wide to stop a spike.
constexpr double kLongestSilenceS = 0.7;

}  // namespace

RangeFilter::Result RangeFilter::add(Nanoseconds time, double range_m,
                                     const Params::Ranging& params) {
  const double dt = toSeconds(time - time_);
  if (accepted_ > 0 && dt < 0.0) return {};
  const double noise = square(params.noise_m);
  if (accepted_ == 0 || rejected_in_a_row_ >= kMostRejections || dt > kLongestSilenceS) {
    time_ = time;
    state_ = {range_m, 0.0};
    covariance_ = Eigen::Vector2d(noise, square(kFirstRateMS)).asDiagonal();
    accepted_ = 1;
    rejected_in_a_row_ = 0;
    return {};
  }
  const Eigen::Matrix2d transition{{1.0, dt}, {0.0, 1.0}};
  const Eigen::Matrix2d walk{{dt * dt / 3.0, dt / 2.0}, {dt / 2.0, 1.0}};
  const Eigen::Vector2d expected = transition * state_;
  const Eigen::Matrix2d spread =
      transition * covariance_ * transition.transpose() + square(params.acceleration) * dt * walk;
  const double variance = spread(0, 0) + noise;
  const double innovation = range_m - expected[0];
  if (square(innovation) > square(params.gate) * variance) {
    ++rejected_in_a_row_;
    return {.rejected = true};
  }
  time_ = time;
  state_ = expected + spread.col(0) * innovation / variance;
  covariance_ = spread - spread.col(0) * spread.row(0) / variance;
  rejected_in_a_row_ = 0;
  accepted_ = std::min(accepted_ + 1, kFewestAgreeing);
  if (accepted_ < kFewestAgreeing || state_[0] <= 0.0) return {};
  return {false, state_[0], std::sqrt(covariance_(0, 0))};
}

}  // namespace boresight
