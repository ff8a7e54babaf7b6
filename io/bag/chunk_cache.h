#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>

namespace boresight {

/// The chunks that were unpacked last, shared by the files of one log and by all threads.
class ChunkCache {
 public:
  using Key = std::pair<const void*, std::uint64_t>;

  /// Threads that ask for one chunk at once wait for one `unpack`.
  [[nodiscard]] std::shared_ptr<const std::string> get(const Key& key, std::uint64_t size,
                                                       const std::function<std::string()>& unpack);

 private:
  struct Entry {
    Key key;
    std::uint64_t size = 0;
    std::mutex mutex;
    std::shared_ptr<const std::string> bytes;
  };

  std::mutex mutex_;
  std::list<std::shared_ptr<Entry>> newest_first_;
  std::uint64_t held_ = 0;
};

}  // namespace boresight
