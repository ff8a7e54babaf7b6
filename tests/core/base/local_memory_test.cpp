#include <deque>
#include <numeric>

#include <gtest/gtest.h>

#include "core/base/local_matrix.h"
#include "core/base/queue.h"
#include "core/base/random.h"
#include "core/base/shared_pool.h"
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

TEST(LocalMatrix, StartsAtZeroWithinItsRoomAndPastIt) {
  for (const Eigen::Index rows : {2, 50}) {
    LocalMatrix<Eigen::MatrixXd, 8> matrix(rows, 3);
    matrix.col(1).setOnes();
    matrix = 2.0 * matrix;
    EXPECT_EQ(matrix.colwise().sum(),
              Eigen::RowVector3d(0.0, 2.0 * static_cast<double>(rows), 0.0));
  }
}

TEST(Queue, DoesAsADequeDoes) {
  Random random(1);
  Queue<int> queue;
  std::deque<int> deque;
  for (int i = 0; i < 2000; ++i) {
    const double choice = random.uniform();
    if (choice < 0.5 && !deque.empty()) {
      ASSERT_EQ(queue.pop(), deque.front());
      deque.pop_front();
    } else if (choice < 0.8) {
      queue.push(i);
      deque.push_back(i);
    } else {
      const auto place = static_cast<std::ptrdiff_t>(random.bits() % (deque.size() + 1));
      queue.insert(queue.begin() + place, i);
      deque.insert(deque.begin() + place, i);
    }
    ASSERT_EQ(queue.size(), deque.size());
    ASSERT_TRUE(std::ranges::equal(queue, deque));
  }
}

TEST(SharedPool, UsesMemoryAgainAndIsOutlivedByWhatItMade) {
  std::shared_ptr<const std::string> text;
  {
    const SharedPool pool;
    const std::string* const gone = pool.make<std::string>("first").get();
    text = pool.make<std::string>("second");
    EXPECT_EQ(text.get(), gone);
    EXPECT_NE(pool.make<std::string>("third"), text);
  }
  EXPECT_EQ(*text, "second");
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
