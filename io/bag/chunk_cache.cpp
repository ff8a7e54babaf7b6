#include "io/bag/chunk_cache.h"

#include <algorithm>

namespace boresight {

std::shared_ptr<const std::string> ChunkCache::get(const Key& key, std::uint64_t size,
                                                   const std::function<std::string()>& unpack) {
  constexpr std::uint64_t kMostHeld = 32'000'000;
  constexpr std::size_t kFewestKept = 2;  // A frame's images may lie on both sides of a boundary.
  constexpr std::size_t kMostKept = 64;
  std::shared_ptr<Entry> entry;
  {
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(newest_first_, key, &Entry::key);
    if (found != newest_first_.end()) {
      newest_first_.splice(newest_first_.begin(), newest_first_, found);
    } else {
      newest_first_.push_front(std::make_shared<Entry>(key, size));
      held_ += size;
    }
    entry = newest_first_.front();
    while (newest_first_.size() > (held_ > kMostHeld ? kFewestKept : kMostKept)) {
      held_ -= newest_first_.back()->size;
      newest_first_.pop_back();
    }
  }
  const std::scoped_lock lock(entry->mutex);
  if (!entry->bytes) entry->bytes = std::make_shared<const std::string>(unpack());
  return entry->bytes;
}

}  // namespace boresight
