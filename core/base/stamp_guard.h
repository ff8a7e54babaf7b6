#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/base/time.h"

namespace boresight {

/// Distinguishes a sensor's isolated wrong stamps from a step of its clock.
///
/// An item that goes back in time, or leaps past the horizon, is held. If the sensor returns to its
/// old timeline, the item was wrong and is dropped. If enough items continue from it, the clock has
/// stepped, and they are all let through.
template <typename Item>
class StampGuard {
 public:
  /// A step is accepted after this many consecutive items that span at least this long.
  static constexpr std::size_t kFewestItems = 3;
  static constexpr Nanoseconds kShortestRun = kSecond / 10;

  /// Calls `admit` with each item that may now be used, in the order of time. Before those that
  /// follow a step, it calls `stepped` with the step's size.
  template <typename Admit, typename Stepped>
  void offer(Nanoseconds time, Item item, Nanoseconds horizon, const Admit& admit,
             const Stepped& stepped) {
    const bool in_order = (!newest_ || time > *newest_) && time <= horizon;
    const bool follows = !held_.empty() && time > held_.back().first &&
                         time - held_.back().first <= kLongestPause &&
                         !(in_order && newest_ && held_.front().first <= *newest_);
    if (!follows) dropped_ += std::exchange(held_, {}).size();
    if (in_order && held_.empty()) {
      newest_ = time;
      admit(std::move(item));
      return;
    }
    held_.emplace_back(time, std::move(item));
    // Held items need no further proof once the horizon has reached them, since another sensor has
    // then confirmed their time.
    if (!in_order && (held_.size() < kFewestItems || time - held_.front().first < kShortestRun))
      return;

    std::vector<std::pair<Nanoseconds, Item>> run = std::exchange(held_, {});
    if (!in_order && newest_) stepped(run.front().first - *newest_);
    newest_ = time;
    for (auto& entry : run) admit(std::move(entry.second));
  }

  /// Call it after a step of the clock, so that the next stamp is not compared with the last.
  void forgetTime() { newest_.reset(); }
  /// The time of the last item that was let through.
  [[nodiscard]] const std::optional<Nanoseconds>& newest() const { return newest_; }
  [[nodiscard]] std::size_t dropped() const { return dropped_; }

 private:
  static constexpr Nanoseconds kLongestPause = 10 * kSecond;

  std::optional<Nanoseconds> newest_;
  std::vector<std::pair<Nanoseconds, Item>> held_;
  std::size_t dropped_ = 0;
};

}  // namespace boresight
