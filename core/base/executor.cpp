#include "core/base/executor.h"

#include <algorithm>
#include <future>

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace boresight {

#ifdef BORESIGHT_THREAD_SANITIZER
namespace {

/// ThreadSanitizer cannot see how the system's oneTBB hands jobs over, and would call each
/// hand-over a race. Neighbouring jobs go to different threads here, so a real race between them
/// shows.
void runOnPlainThreads(std::size_t count, const std::function<void(std::size_t)>& job) {
  const auto run_every_other = [&](std::size_t first) {
    for (std::size_t i = first; i < count; i += 2) job(i);
  };
  std::future<void> odd = std::async(std::launch::async, run_every_other, 1);
  run_every_other(0);
  odd.get();
}

}  // namespace
#endif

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
#ifdef BORESIGHT_THREAD_SANITIZER
    runOnPlainThreads(count, job);
#else
    pool_->arena.execute([&] { tbb::parallel_for(std::size_t{0}, count, job); });
#endif
    return;
  }
  for (std::size_t i = 0; i < count; ++i) job(i);
}

}  // namespace boresight
