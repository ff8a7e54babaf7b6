#include "core/rig/frame_assembler.h"

#include "core/base/statistics.h"

namespace boresight {

FrameAssembler::FrameAssembler(const std::vector<Camera>& cameras) {
  for (const Camera& camera : cameras) feeds_.push_back({camera.time_offset});
}

bool FrameAssembler::add(std::size_t camera, StampedImage image) {
  constexpr std::size_t kPeriodsKept = 9;
  Feed& feed = feeds_.at(camera);
  const Nanoseconds time = image.time.value() + feed.time_offset;
  std::optional<Nanoseconds> period;
  if (feed.newest) {
    feed.periods.push_back(time - *feed.newest);
    if (feed.periods.size() > kPeriodsKept) feed.periods.erase(feed.periods.begin());
    period = median(feed.periods);
    if (!feed.first_period) feed.first_period = period;
  }
  feed.newest = time;
  if (taken_ && time <= *taken_) return false;
  feed.waiting.push({std::move(image), time, period});
  return true;
}

std::optional<FrameAssembler::Span> FrameAssembler::next() const {
  Nanoseconds first = 2 * kMaxTime;
  for (const Feed& feed : feeds_) {
    if (!feed.waiting.empty()) first = std::min(first, feed.waiting.front().time);
  }
  if (first == 2 * kMaxTime) return std::nullopt;

  Nanoseconds width = kWidestFrame;
  for (const Feed& feed : feeds_) {
    std::optional<Nanoseconds> period = feed.taken_period;
    if (!feed.waiting.empty() && feed.waiting.front().time <= first + kWidestFrame)
      period = feed.waiting.front().period ? feed.waiting.front().period : feed.first_period;
    if (period) width = std::min(width, frameWidthAt(*period));
  }
  Span span{first, first};
  for (const Feed& feed : feeds_) {
    if (!feed.waiting.empty() && feed.waiting.front().time <= first + width)
      span.last = std::max(span.last, feed.waiting.front().time);
  }
  return span;
}

bool FrameAssembler::isComplete() const {
  return std::ranges::all_of(
      feeds_, [](const Feed& feed) { return !feed.waiting.empty() && feed.first_period; });
}

Frame FrameAssembler::take() {
  const Span span = next().value();
  Frame frame(feeds_.size());
  for (std::size_t i = 0; i < feeds_.size(); ++i) {
    Feed& feed = feeds_[i];
    if (feed.waiting.empty() || feed.waiting.front().time > span.last) continue;
    Waiting taken = feed.waiting.pop();
    feed.taken_period = taken.period ? taken.period : feed.first_period;
    frame[i] = std::move(taken.image);
  }
  taken_ = span.first;
  return frame;
}

}  // namespace boresight
