#include "estimator/pixels/kernels.h"

#include "estimator/pixels/fast_scores.h"
#include "estimator/pixels/halving.h"
#include "estimator/pixels/sampling.h"

namespace boresight {
namespace {

// Each target compiles a loop, with everything that it calls inlined, for one instruction set.
struct BaselineTarget {
  static constexpr int kLanes = 8;
  template <auto Loop, typename... Arguments>
  [[gnu::flatten]] static auto run(Arguments... arguments) {
    return Loop(arguments...);
  }
};

#ifdef __x86_64__
struct Avx2Target {
  static constexpr int kLanes = 16;
  template <auto Loop, typename... Arguments>
  [[gnu::flatten, gnu::target("avx2")]] static auto run(Arguments... arguments) {
    return Loop(arguments...);
  }
};

struct Avx512Target {
  static constexpr int kLanes = 16;
  template <auto Loop, typename... Arguments>
  [[gnu::flatten, gnu::target("avx512bw,avx512vl")]] static auto run(Arguments... arguments) {
    return Loop(arguments...);
  }
};
#endif

template <typename Target>
PixelKernels kernelsFor(const char* name) {
  return {name,
          Target::template run<kernels::halve, const Image&, Image&>,
          Target::template run<kernels::scoreCorners<Target::kLanes>, const Image&, int, int, int,
                               PixelKernels::Scores&>,
          Target::template run<kernels::sampleWarped<8>, const Image&, const Warp&, float*>,
          Target::template run<kernels::sampleWarped<12>, const Image&, const Warp&, float*>,
          Target::template run<kernels::sampleUpright<10>, const Image&, const Warp&, float*>,
          Target::template run<kernels::sampleUpright<14>, const Image&, const Warp&, float*>};
}

}  // namespace

std::span<const PixelKernels> supportedKernels() {
  static const std::vector<PixelKernels> kSupported = [] {
    std::vector<PixelKernels> sets{kernelsFor<BaselineTarget>("baseline")};
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) sets.push_back(kernelsFor<Avx2Target>("AVX2"));
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
      sets.push_back(kernelsFor<Avx512Target>("AVX-512"));
#endif
    return sets;
  }();
  return kSupported;
}

}  // namespace boresight
