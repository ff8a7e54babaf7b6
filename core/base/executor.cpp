#include "core/base/executor.h"

#include <algorithm>

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace boresight {

struct Executor::Pool {
  tbb::task_arena arena;
};

Executor::Executor(int threads) {
  const int cores = tbb::info::default_concurrency();
  const int count = threads <= 0 ? cores : std::min(threads, cores);
  if (count == 1) return;
  pool_ = std::make_shared<Pool>();
  pool_->arena.initialize(count);
}

void Executor::run(std::size_t count, const std::function<void(std::size_t)>& job) const {
  if (pool_ && count > 1) {
    pool_->arena.execute([&] { tbb::parallel_for(std::size_t{0}, count, job); });
    return;
  }
  for (std::size_t i = 0; i < count; ++i) job(i);
}

}  // namespace boresight
