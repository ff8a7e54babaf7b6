#pragma once

#include <cstdint>
#include <optional>

#include "core/base/time.h"
#include "io/report/finding.h"

// Notices about lost data, shared by all readers of binary logs.
namespace boresight {

/// From the first message that was read to the latest.
struct TimeSpan {
  std::optional<Nanoseconds> first;
  Nanoseconds last = 0;

  void add(Nanoseconds time) {
    first = first.value_or(time);
    last = time;
  }
  [[nodiscard]] double seconds() const { return first ? toSeconds(last - *first) : 0.0; }
};

/// For a file with `lost_bytes` after its last whole message.
[[nodiscard]] Finding cutShortNotice(const Place& file, const TimeSpan& read,
                                     std::uint64_t lost_bytes);

/// For `size` bytes at `offset` that are passed over.
[[nodiscard]] Finding damageNotice(const Place& file, const TimeSpan& read, std::uint64_t offset,
                                   std::uint64_t size, const std::string& cause);

}  // namespace boresight
