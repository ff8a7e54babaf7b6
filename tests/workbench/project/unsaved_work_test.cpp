#include "workbench/project/unsaved_work.h"

#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(UnsavedWork, VersionOneOpensAndALaterOneIsRefused) {
  const std::string file = BORESIGHT_SOURCE_DIR "/tests/fixtures/unsaved-v1.yaml";
  const UnsavedWork work = readUnsavedWork(file);
  EXPECT_EQ(work.logs, std::vector<std::string>({"flight.bag", "flight.ulg"}));
  EXPECT_EQ(work.rig.cameras.at(0).width, 640);
  EXPECT_EQ(work.params.threshold.budget, 90);

  Scratch scratch;
  const std::string later =
      scratch.write("later.yaml", replaced(readText(file), "version: 1\nlogs", "version: 2\nlogs"));
  EXPECT_THAT(errorOf([&] { std::ignore = readUnsavedWork(later); }), HasSubstr("later.yaml:2"));
}

}  // namespace
}  // namespace boresight::test
