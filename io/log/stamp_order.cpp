#include "io/log/stamp_order.h"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {
namespace {

using MessageOrder = std::vector<std::size_t>;

/// A longer step back means that the clock was set, rather than that a message was late.
constexpr Nanoseconds kLatestArrival = kSecond / 2;

std::size_t countStepsBack(const MessageOrder& order, std::span<const Nanoseconds> stamps) {
  std::size_t count = 0;
  for (std::size_t i = 1; i < order.size(); ++i)
    count += stamps[order[i]] < stamps[order[i - 1]] - kLatestArrival ? 1 : 0;
  return count;
}

/// Whether the clock was set back before that message. Late messages fill a gap among those before
/// them; after a step, the same time is covered twice.
bool stepsBackAt(const MessageOrder& order, std::size_t at, std::span<const Nanoseconds> stamps,
                 Nanoseconds period) {
  constexpr std::size_t kFewest = 3;
  constexpr std::size_t kMost = 2000;
  const Nanoseconds from = stamps[order[at]];
  const Nanoseconds to = stamps[order[at - 1]];
  if (from >= to || to - from > kLatestArrival) return from < to;
  std::size_t before = 0;
  std::size_t after = 0;
  while (before < std::min(at, kMost) && stamps[order[at - 1 - before]] >= from) ++before;
  while (after < std::min(order.size() - at, kMost) && stamps[order[at + after]] <= to) ++after;
  const auto stamp = [&](std::size_t message) { return stamps[message]; };
  const std::span<const std::size_t> all = order;
  return std::min(before, after) >= kFewest &&
         std::ranges::is_sorted(all.subspan(at - before, before), {}, stamp) &&
         std::ranges::is_sorted(all.subspan(at, after), {}, stamp) &&
         static_cast<double>(before + after) * toSeconds(period) > 1.7 * toSeconds(to - from);
}

void sortBetweenSteps(MessageOrder& order, std::span<const Nanoseconds> stamps) {
  std::vector<Nanoseconds> sorted(stamps.begin(), stamps.end());
  std::ranges::sort(sorted);
  const Nanoseconds period = median(stepsBetween<Nanoseconds>(sorted));
  std::vector<std::size_t> ends;
  for (std::size_t at = 1; at <= order.size(); ++at) {
    if (at == order.size() || stepsBackAt(order, at, stamps, period)) ends.push_back(at);
  }
  std::size_t start = 0;
  for (const std::size_t end : ends) {
    std::ranges::stable_sort(std::span(order).subspan(start, end - start), {},
                             [&](std::size_t message) { return stamps[message]; });
    start = end;
  }
}

/// The longest strictly increasing subsequence. Of two stretches that cover the same time the
/// earlier is kept whole, so that their samples never mix.
MessageOrder longestRise(const MessageOrder& order, std::span<const Nanoseconds> stamps) {
  // From the back: for each length, the latest stamp that begins a rise of that length.
  std::vector<Nanoseconds> starts;
  std::vector<std::size_t> lengths(order.size());
  for (std::size_t i = order.size(); i-- > 0;) {
    const Nanoseconds stamp = stamps[order[i]];
    lengths[i] = std::ranges::lower_bound(starts, stamp, std::greater()) - starts.begin() + 1;
    starts.resize(std::max(starts.size(), lengths[i]));
    starts[lengths[i] - 1] = stamp;
  }
  MessageOrder kept;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (lengths[i] == starts.size() - kept.size() &&
        (kept.empty() || stamps[order[i]] > stamps[kept.back()]))
      kept.push_back(order[i]);
  }
  return kept;
}

/// Drops a few stamps at either end if they are further from the rest than the rest is long, as
/// from a clock that was not yet set.
void dropStrayEnds(MessageOrder& order, std::span<const Nanoseconds> stamps) {
  if (order.size() < 4) return;
  const std::size_t few = 1 + order.size() / 100;
  const Nanoseconds bulk = stamps[order[order.size() - 1 - few]] - stamps[order[few]];
  const auto leaps = [&](std::size_t a, std::size_t b) {
    return std::abs(stamps[a] - stamps[b]) > std::max(bulk, 60 * kSecond);
  };
  for (int side = 0; side < 2; ++side) {
    for (std::size_t count = std::min(few, order.size() - 1); count > 0; --count) {
      if (!leaps(order[count - 1], order[count])) continue;
      order.erase(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(count));
      break;
    }
    std::ranges::reverse(order);
  }
}

}  // namespace

std::vector<std::size_t> orderByStamp(MessageTimes& times, const Place& place, Findings& notices) {
  std::vector<Nanoseconds>& stamps = times.stamps;
  if (stamps.empty()) return {};
  const bool constant = std::ranges::count(stamps, stamps.front()) == std::ssize(stamps);
  if (!times.arrivals.empty() && constant && (stamps.size() > 1 || stamps.front() == 0) &&
      stamps != times.arrivals) {
    stamps = times.arrivals;
    notices.push_back(
        inputWarning("arrival_times", place,
                     "the messages' headers are not stamped, so the times at which they were "
                     "recorded are used, which are late and uneven"));
  }
  MessageOrder order(stamps.size());
  std::iota(order.begin(), order.end(), 0);
  if (const std::size_t steps = countStepsBack(order, stamps);
      steps > 0 && !times.arrivals.empty()) {
    MessageOrder arrived = order;
    std::ranges::stable_sort(arrived, {},
                             [&](std::size_t message) { return times.arrivals[message]; });
    if (countStepsBack(arrived, stamps) < steps) order = std::move(arrived);
  }
  sortBetweenSteps(order, stamps);
  MessageOrder kept = longestRise(order, stamps);
  dropStrayEnds(kept, stamps);
  if (kept.size() < stamps.size()) {
    notices.push_back(inputWarning(
        "time_order", place,
        fmt::format("{} of {} messages are skipped: their stamps repeat, step back or leap",
                    stamps.size() - kept.size(), stamps.size())));
  }
  return kept;
}

void noteGaps(std::span<const Nanoseconds> stamps, const Place& place, Findings& notices) {
  if (stamps.size() < 3) return;
  const std::vector<Nanoseconds> steps = stepsBetween(stamps);
  const Nanoseconds usual = std::min(median(steps), kMaxTime / 20);
  const auto is_gap = [&](Nanoseconds step) { return step > std::max(kSecond / 2, 20 * usual); };
  const auto longest = std::ranges::max_element(steps);
  if (!is_gap(*longest)) return;
  notices.push_back(inputWarning(
      "gap", place,
      fmt::format("there is no message for {:.2f} s, from {:.2f} s after the first; "
                  "data is missing, or the clock was set",
                  toSeconds(*longest), toSeconds(stamps[longest - steps.begin()] - stamps.front())),
      static_cast<std::size_t>(std::ranges::count_if(steps, is_gap))));
}

}  // namespace boresight
