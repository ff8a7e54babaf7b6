#include "workbench/batch/lively_spans.h"

#include <algorithm>

#include "io/sync/linear_rate_fit.h"

namespace boresight {

std::vector<FrameSpan> liveliestSpans(const Playback& playback, double span_s, std::size_t most) {
  const double first_s = playback.frameSeconds(0);
  const double length_s = playback.frameSeconds(playback.frameCount() - 1) - first_s;
  const int count = static_cast<int>(std::clamp(length_s / span_s, 1.0, 100.0));
  std::vector<std::pair<double, FrameSpan>> spans;
  for (int i = 0; i < count; ++i) {
    const double from_s = first_s + length_s * i / count;
    const FrameSpan span{playback.frameAt(from_s),
                         playback.frameAt(from_s + (count == 1 ? length_s : span_s))};
    const std::vector<ImuSample> imu =
        playback.log().readImu(playback.frameTime(span.first), playback.frameTime(span.second));
    if (imu.size() < 2) continue;
    const MeanRates rates(imu);
    constexpr Nanoseconds kStep = kSecond / 10;
    double change = 0.0;
    for (Nanoseconds time = rates.first(); time + 2 * kStep < rates.last(); time += kStep)
      change += (rates.between(time + kStep, time + 2 * kStep).value() -
                 rates.between(time, time + kStep).value())
                    .norm();
    spans.emplace_back(-change, span);
  }
  std::ranges::sort(spans);
  std::vector<FrameSpan> chosen;
  for (std::size_t i = 0; i < std::min(most, spans.size()); ++i) chosen.push_back(spans[i].second);
  return chosen;
}

Selection liveliestPart(const Playback& playback, Selection selection, double span_s) {
  if (const std::vector<FrameSpan> spans = liveliestSpans(playback, span_s, 1); !spans.empty()) {
    selection.from_s = playback.frameSeconds(spans.front().first);
    selection.to_s = playback.frameSeconds(spans.front().second);
  }
  return selection;
}

}  // namespace boresight
