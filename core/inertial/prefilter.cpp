#include "core/inertial/prefilter.h"

namespace boresight {

Nanoseconds Prefilter::lead() const {
  if (design_.changesNothing()) return 0;
  return fromSeconds((remove_delay_ ? 1.1 * design_.delayS() : 0.0) + 1.0 / design_.outputRateHz());
}

void Prefilter::restart(const ImuSample& sample) {
  // After a dropout it goes on from its last output, since one raw sample is mostly vibration.
  start_ = last_output_.value_or(sample);
  start_->time = sample.time;
  count_ = 0;
  memory_.assign(design_.sections.size(), {Channels::Zero(), Channels::Zero()});
  recent_.assign(design_.average, Channels::Zero());
}

std::optional<ImuSample> Prefilter::add(const ImuSample& sample) {
  if (design_.changesNothing()) return sample;
  // The filter restarts after a dropout, which would otherwise make the filtered stamps ring.
  const double longest_gap_s = std::max(0.03, 3.5 / design_.rate_hz);
  if (!start_ || toSeconds(sample.time - last_time_) > longest_gap_s) restart(sample);
  last_time_ = sample.time;

  const ImuSample& start = start_.value();
  Channels value;
  value << sample.gyro - start.gyro, sample.accel - start.accel,
      toSeconds(sample.time - start.time);
  for (std::size_t i = 0; i < memory_.size(); ++i) {  // Transposed direct form II.
    const Biquad& s = design_.sections[i];
    const Channels out = s.b0 * value + memory_[i][0];
    memory_[i][0] = s.b1 * value - s.a1 * out + memory_[i][1];
    memory_[i][1] = s.b2 * value - s.a2 * out;
    value = out;
  }
  recent_[count_ % recent_.size()] = value;
  if (count_++ % design_.decimation != 0) return std::nullopt;

  value.setZero();
  for (const Channels& past : recent_) value += past / design_.average;
  last_output_ =
      ImuSample{remove_delay_ ? start.time + fromSeconds(value[6]) : sample.time,
                start.gyro + value.head<3>().matrix(), start.accel + value.segment<3>(3).matrix()};
  return last_output_;
}

}  // namespace boresight
