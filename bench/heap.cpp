#include <numeric>

#include <fmt/core.h>

#include "bench/topics.h"
#include "io/open/open_log.h"
#include "workbench/replay/runner.h"

namespace {

thread_local double allocations = 0.0;

}  // namespace

// These take the place of glibc's own for every library: operator new and Eigen end in them.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  allocations += 1.0;
  return __libc_malloc(size);
}
void* calloc(std::size_t count, std::size_t size) noexcept {
  allocations += 1.0;
  return __libc_calloc(count, size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  allocations += 1.0;
  return __libc_memalign(alignment, size);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)

namespace boresight::bench {
namespace {

void countAllocations(const std::string& name, const std::string& source, const Params& params) {
  constexpr std::size_t kStartFrames = 150;
  constexpr std::size_t kCountedFrames = 200;
  const auto playback = std::make_shared<const Playback>(openLog(source), std::nullopt);
  // With a count for its clock, the estimator's stage times leave out the reading of the log.
  const Resources resources{Executor(1), [] { return allocations; }};
  std::vector<double> keyframes;
  std::vector<double> others;
  for (Runner runner(playback, params, EstimatorMode::kOdometry);
       runner.nextFrame() < kStartFrames + kCountedFrames;) {
    const FrameReport report = runner.step(resources);
    if (runner.nextFrame() > kStartFrames)
      (report.keyframe ? keyframes : others).push_back(report.times.total());
  }
  const auto mean = [](const std::vector<double>& counts) {
    return std::reduce(counts.begin(), counts.end()) / static_cast<double>(counts.size());
  };
  fmt::print("| {} | {} | {} | {:.2f} | {} | {:.0f} |\n", name, others.size(),
             std::ranges::count(others, 0.0), mean(others), keyframes.size(), mean(keyframes));
}

}  // namespace

void heapUse(const Settings& settings) {
  printTable("The estimator's use of the heap",
             "log | frames between keyframes | of those, without allocation | allocations each | "
             "keyframes | allocations each");
  if (const auto clip = settings.realData("logs/euroc-mh01-stereo"))
    countAllocations("MH01 stereo", *clip, settings.paramsOf({}));
  for (const char* scenario : {"demo", "thermal"})
    countAllocations(fmt::format("`{}` (simulated)", scenario), fmt::format("sim:{}", scenario),
                     settings.paramsOf({}));
}

}  // namespace boresight::bench
