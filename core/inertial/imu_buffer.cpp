#include "core/inertial/imu_buffer.h"

#include <algorithm>

namespace boresight {

bool ImuBuffer::add(const ImuSample& sample, const ImuDoubt& doubt) {
  if (!sample.gyro.allFinite() || !sample.accel.allFinite()) return false;
  if (!samples_.empty() && sample.time <= samples_.back().time) return false;
  samples_.push_back({sample, doubt});
  return true;
}

std::vector<ImuStep> ImuBuffer::steps(Nanoseconds from, Nanoseconds to) const {
  std::vector<ImuStep> result;
  forEachStep(from, to, [&](const ImuStep& step) { result.push_back(step); });
  return result;
}

void ImuBuffer::forEachStep(Nanoseconds from, Nanoseconds to,
                            const std::function<void(const ImuStep&)>& use) const {
  if (samples_.empty()) return;
  for (auto next = std::ranges::upper_bound(samples_, from, {}, &ImuSample::time); from < to;
       ++next) {
    if (next == samples_.end()) {
      const Entry& last = samples_.back();
      use({toSeconds(to - from), last.gyro, last.accel, toSeconds(to - last.time), last.doubt});
      break;
    }
    const Nanoseconds end = std::min(to, next->time);
    const Entry before =
        next == samples_.begin() ? Entry{{from, next->gyro, next->accel}} : *(next - 1);
    const double gap_s = toSeconds(next->time - before.time);
    const double share =
        0.5 * (toSeconds(from - before.time) + toSeconds(end - before.time)) / gap_s;
    use({toSeconds(end - from), before.gyro + share * (next->gyro - before.gyro),
         before.accel + share * (next->accel - before.accel), gap_s,
         before.doubt.orMore(next->doubt)});
    from = end;
  }
}

bool ImuBuffer::reaches(Nanoseconds time, Nanoseconds tolerance) const {
  const auto first = std::ranges::lower_bound(samples_, time - tolerance, {}, &ImuSample::time);
  return first != samples_.end() && first->time <= time + tolerance;
}

void ImuBuffer::forgetBefore(Nanoseconds time) {
  kept_from_ = std::max(kept_from_, time);
  const auto next = std::ranges::upper_bound(samples_, time, {}, &ImuSample::time);
  if (next != samples_.begin()) samples_.erase(samples_.begin(), next - 1);
}

}  // namespace boresight
