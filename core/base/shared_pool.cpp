#include "core/base/shared_pool.h"

#include <memory_resource>
#include <mutex>

namespace boresight {

// A mutex and an unsynchronised pool, because each synchronized_pool_resource would use up one of
// the process's roughly 1000 thread-local keys.
struct SharedPool::Stock {
  std::mutex mutex;
  std::pmr::unsynchronized_pool_resource blocks{
      {.max_blocks_per_chunk = 256, .largest_required_pool_block = 8192},
      std::pmr::new_delete_resource()};
};

SharedPool::SharedPool() : stock_(std::make_shared<Stock>()) {}

void* SharedPool::take(Stock& stock, std::size_t bytes, std::size_t alignment) {
  const std::scoped_lock lock(stock.mutex);
  return stock.blocks.allocate(bytes, alignment);
}

void SharedPool::giveBack(Stock& stock, void* block, std::size_t bytes, std::size_t alignment) {
  const std::scoped_lock lock(stock.mutex);
  stock.blocks.deallocate(block, bytes, alignment);
}

}  // namespace boresight
