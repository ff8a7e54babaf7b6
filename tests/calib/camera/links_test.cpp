#include "calib/camera/links.h"

#include <gtest/gtest.h>

namespace boresight::test {
namespace {

TEST(CameraLinks, AWalkTakesTheStrongestLinksAndStartsAGroupWhereNoneLeads) {
  const auto link = [](std::size_t first, std::size_t second, std::size_t shared) {
    return CameraLink{first, second, LinkState::kLinked, shared};
  };
  const std::vector links{link(0, 1, 4), link(0, 2, 30), link(1, 2, 20), link(3, 4, 5)};
  std::string walk;
  for (const LinkStep& step : walkLinks(5, links)) {
    walk += step.link == nullptr ? " |" : " " + std::to_string(step.from()) + ">";
    walk += std::to_string(step.camera);
  }
  EXPECT_EQ(walk, " |0 0>2 2>1 |3 3>4");
}

}  // namespace
}  // namespace boresight::test
