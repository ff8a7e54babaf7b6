#include <fmt/core.h>

#include "bench/topics.h"
#include "core/log/open_log.h"
#include "estimator/replay/runner.h"

namespace {

struct HeapCount {
  double calls = 0.0;
  double bytes = 0.0;

  void add(std::size_t size) {
    calls += 1.0;
    bytes += static_cast<double>(size);
  }
};
thread_local HeapCount heap_count;

}  // namespace

// The linker sends the calls of malloc, which Eigen uses, and of operator new through these.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" {
void* __real_malloc(std::size_t size);
void* __real_calloc(std::size_t count, std::size_t size);
void* __real__Znwm(std::size_t size);

void* __wrap_malloc(std::size_t size) {
  heap_count.add(size);
  return __real_malloc(size);
}
void* __wrap_calloc(std::size_t count, std::size_t size) {
  heap_count.add(count * size);
  return __real_calloc(count, size);
}
void* __wrap__Znwm(std::size_t size) {
  heap_count.add(size);
  return __real__Znwm(size);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace boresight::bench {
namespace {

void countAllocations(const std::string& name, const std::string& source, const Params& params) {
  constexpr std::size_t kStartFrames = 100;
  constexpr std::size_t kCountedFrames = 200;
  Runner runner(std::make_shared<const Playback>(openLog(source), std::nullopt), params,
                EstimatorMode::kOdometry);
  while (runner.nextFrame() < kStartFrames) runner.step({});
  // With a count for its clock, the estimator's stage times leave out the reading of the log.
  const auto per_frame = [](Runner copy, double HeapCount::* count) {
    const Resources resources{Executor(1), [count] { return heap_count.*count; }};
    double sum = 0.0;
    for (std::size_t i = 0; i < kCountedFrames; ++i) sum += copy.step(resources).times.total();
    return sum / kCountedFrames;
  };
  fmt::print("| {} | {:.0f} | {:.0f} |\n", name, per_frame(runner, &HeapCount::calls),
             1e-3 * per_frame(runner, &HeapCount::bytes));
}

}  // namespace

void heapUse(const Settings& settings) {
  printTable("The estimator's use of the heap, per frame", "log | allocations | kB");
  if (const auto clip = settings.realData("logs/euroc-mh01-stereo"))
    countAllocations("MH01 stereo", *clip, settings.paramsOf({}));
  countAllocations("`demo` (simulated)", "sim:demo", settings.paramsOf({}));
}

}  // namespace boresight::bench
