#include "estimator/conditioning/vibration_meter.h"

#include <algorithm>
#include <utility>

namespace boresight {
namespace {

/// A little under 5 ms, since stamps jitter.
constexpr double kShortestBlockS = 0.0045;
/// A longer block contains a dropout, across which the motion does not cancel.
constexpr double kLongestBlockS = 0.03;
constexpr double kVibrationMemoryS = 0.1;
/// The sum of the squares of 1, -3, 3 and -1.
constexpr double kThirdDifferenceGain = 20.0;

}  // namespace

void VibrationMeter::add(const ImuSample& sample) {
  if (!block_start_) {
    block_start_ = sample.time;
    return;
  }
  sum_.col(0) += sample.gyro;
  sum_.col(1) += sample.accel;
  ++count_;
  const double block_s = toSeconds(sample.time - *block_start_);
  if (block_s < kShortestBlockS) return;

  const Signal mean = std::exchange(sum_, Signal::Zero()) / std::exchange(count_, 0);
  block_start_ = sample.time;
  blocks_ = block_s > kLongestBlockS ? 0 : blocks_ + 1;
  if (blocks_ > means_.size()) {
    const Signal difference = mean - 3.0 * (means_[0] - means_[1]) - means_[2];
    const Vector2d found =
        difference.colwise().squaredNorm() * block_s / (3.0 * kThirdDifferenceGain);
    variances_ += block_s / kVibrationMemoryS * (found - variances_);
  }
  means_ = {mean, means_[0], means_[1]};
}

}  // namespace boresight
