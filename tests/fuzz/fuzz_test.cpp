#include "core/base/random.h"
#include "tests/fuzz/targets.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(Fuzz, SeededDamageIsReadOrRefused) {
  const Scratch scratch;
  Random random(6);
  for (const FuzzTarget& target : fuzzTargets()) {
    for (const std::string& seed : target.seeds(scratch.path())) {
      for (int trial = 0; trial < 60; ++trial) {
        std::string input =
            seed.substr(0, trial % 4 == 0 ? 1 + random.bits() % seed.size() : seed.size());
        for (int i = 0; i < trial % 5; ++i)
          input[random.bits() % input.size()] =
              static_cast<char>(trial % 2 == 0 ? 0xFF : random.bits());
        EXPECT_NO_THROW(target.run(input, scratch.path())) << target.name << ", trial " << trial;
      }
    }
  }
}

}  // namespace
}  // namespace boresight::test
