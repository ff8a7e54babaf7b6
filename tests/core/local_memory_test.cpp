#include <numeric>

#include <gtest/gtest.h>

#include "core/base/local_vector.h"
#include "core/base/working_memory.h"

namespace boresight::test {
namespace {

TEST(LocalVector, HoldsItsFirstElementsWithinItselfAndGrowsPastThem) {
  LocalVector<double, 4> values(4);
  const auto is_within = [&] {
    const void* first = values.data();
    return !std::less()(first, &values) && std::less()(first, std::next(&values));
  };
  EXPECT_TRUE(is_within());
  for (int i = 1; i <= 100; ++i) values.push_back(i);
  EXPECT_FALSE(is_within());
  EXPECT_EQ(std::accumulate(values.begin(), values.end(), 0.0), 5050.0);
}

TEST(WorkingMemory, IsNotCopied) {
  WorkingMemory<std::vector<int>> memory;
  memory->assign(100, 1);
  WorkingMemory<std::vector<int>> copy = memory;
  EXPECT_TRUE(copy->empty());
  copy = memory;
  EXPECT_TRUE(copy->empty());
}

}  // namespace
}  // namespace boresight::test
