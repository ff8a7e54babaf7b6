#include <cstdint>

#include "io/output/atomic_file.h"
#include "tests/fuzz/targets.h"

// libFuzzer's entry points; scripts/fuzz sets the two variables that they read.
namespace {

struct FuzzRun {
  const boresight::test::FuzzTarget* target = nullptr;
  std::filesystem::path folder;
};

FuzzRun startFuzzing() {
  const char* name = std::getenv("FUZZ_TARGET");
  const char* folder = std::getenv("FUZZ_FOLDER");
  for (const boresight::test::FuzzTarget& target : boresight::test::fuzzTargets()) {
    if (name == nullptr || folder == nullptr || target.name != name) continue;
    int number = 0;
    for (const std::string& seed : target.seeds(folder))
      boresight::writeFile(
          std::filesystem::path(folder) / "corpus" / ("seed" + std::to_string(number++)), seed);
    return {&target, folder};
  }
  throw std::runtime_error("FUZZ_TARGET must name a target, and FUZZ_FOLDER a folder for it");
}

const FuzzRun& fuzzRun() {
  static const FuzzRun kRun = startFuzzing();
  return kRun;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, misc-use-internal-linkage): libFuzzer's names.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  fuzzRun();
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzzRun().target->run({reinterpret_cast<const char*>(data), size}, fuzzRun().folder);
  return 0;
}
// NOLINTEND(readability-identifier-naming, misc-use-internal-linkage)
