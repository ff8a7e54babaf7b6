#pragma once

#include <span>
#include <vector>

#include "core/base/time.h"
#include "io/report/finding.h"

namespace boresight {

/// When each message of a stream was taken and when it was recorded, in the order of the file.
struct MessageTimes {
  std::vector<Nanoseconds> stamps;
  std::vector<Nanoseconds> arrivals;  ///< May be empty.
};

/// The messages to keep, by strictly increasing stamp. Those that arrived a little late are sorted
/// in; repeats and leaps are skipped and counted. Stamps that were never set become the arrivals.
[[nodiscard]] std::vector<std::size_t> orderByStamp(MessageTimes& times, const Place& place,
                                                    Findings& notices);

/// Reports the longest gap in increasing stamps, if it is far longer than their period.
void noteGaps(std::span<const Nanoseconds> stamps, const Place& place, Findings& notices);

}  // namespace boresight
