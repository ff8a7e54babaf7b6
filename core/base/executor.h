#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>

namespace boresight {

/// Runs independent jobs on a fixed number of threads. Each job must write to a slot of its own,
/// which is what makes results independent of the thread count.
class Executor {
 public:
  /// Zero threads means one for each core.
  explicit Executor(int threads = 1);

  template <std::invocable<std::size_t> Job>
  void forEach(std::size_t count, const Job& job) const {
    run(count, std::cref(job));  // With std::cref, the std::function does not allocate.
  }

 private:
  void run(std::size_t count, const std::function<void(std::size_t)>& job) const;
  struct Pool;
  std::shared_ptr<Pool> pool_;  ///< Null for one thread.
};

}  // namespace boresight
