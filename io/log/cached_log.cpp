#include "io/log/cached_log.h"

#include <algorithm>
#include <list>
#include <mutex>

#include "io/log/forwarding_log.h"

namespace boresight {
namespace {

class CachedLog final : public ForwardingLog {
 public:
  CachedLog(const std::shared_ptr<const Log>& log, std::size_t images)
      : ForwardingLog(log, log->index()), capacity_(images), recent_(log->index().cameras.size()) {}

  [[nodiscard]] Image readImage(std::size_t camera, std::size_t number) const override {
    const std::shared_ptr<Entry> entry = touch(camera, number);
    const std::scoped_lock lock(entry->mutex);
    if (!entry->image) entry->image = ForwardingLog::readImage(camera, number);
    return entry->image.value();
  }

 private:
  struct Entry {
    std::size_t number = 0;
    std::mutex mutex;
    std::optional<Image> image;
  };

  [[nodiscard]] std::shared_ptr<Entry> touch(std::size_t camera, std::size_t number) const {
    const std::scoped_lock lock(mutex_);
    std::list<std::shared_ptr<Entry>>& entries = recent_.at(camera);
    if (const auto found = std::ranges::find(entries, number, &Entry::number);
        found != entries.end()) {
      entries.splice(entries.begin(), entries, found);
    } else {
      entries.emplace_front(std::make_shared<Entry>())->number = number;
      if (entries.size() > capacity_) entries.pop_back();
    }
    return entries.front();
  }

  std::size_t capacity_;
  mutable std::mutex mutex_;
  mutable std::vector<std::list<std::shared_ptr<Entry>>> recent_;  ///< The newest first.
};

}  // namespace

std::shared_ptr<const Log> cacheImages(const std::shared_ptr<const Log>& log, std::size_t images) {
  return std::make_shared<CachedLog>(log, std::max<std::size_t>(images, 1));
}

}  // namespace boresight
