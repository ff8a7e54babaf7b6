#include "workbench/project/unsaved_work.h"

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "io/exchange/rig_templates.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(UnsavedWork, ReadsBackWhole) {
  Scratch scratch;
  UnsavedWork work{{"/logs/a: \"b\" #1\n.bag", "sim:demo"},
                   rigFromTemplate("thermal-visual"),
                   loadParams("thermal-flight")};
  work.rig.cameras[0].topic = "two\nlines: [";
  work.params.baro_model = loadBaroModel(BORESIGHT_SOURCE_DIR "/tests/fixtures/baro-model-v1.yaml");
  UnsavedWork read = readUnsavedWork(scratch.write("work.yaml", formatUnsavedWork(work)));
  EXPECT_EQ(read.logs, work.logs);
  EXPECT_EQ(formatRig(read.rig), formatRig(work.rig));
  EXPECT_EQ(formatBaroModel(*read.params.baro_model), formatBaroModel(*work.params.baro_model));
  read.params.baro_model = work.params.baro_model;
  EXPECT_TRUE(read.params == work.params);

  EXPECT_TRUE(
      readUnsavedWork(scratch.write("bare.yaml", formatUnsavedWork({}))).rig.cameras.empty());
}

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
