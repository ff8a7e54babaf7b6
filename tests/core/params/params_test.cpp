#include <set>

#include "core/base/random.h"
#include "core/params/declarations.h"
#include "core/params/params_file.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(Params, DeclarationsAreSound) {
  std::set<std::string> keys;
  for (const ParamDeclaration& param : paramDeclarations()) {
    EXPECT_TRUE(keys.insert(param.key).second) << param.key;
    EXPECT_TRUE(param.initial >= param.min && param.initial <= param.max) << param.key;
    EXPECT_EQ(param.get(Params()), param.initial) << param.key;
    EXPECT_EQ(std::ranges::count(paramGroups(), param.group(), &ParamGroup::key), 1) << param.key;
  }
}

TEST(Params, AnyValuesReadBack) {
  Scratch scratch;
  Random random(8);
  for (int trial = 0; trial < 10; ++trial) {
    Params params;
    for (const ParamDeclaration& param : paramDeclarations()) {
      const double value = random.uniform(param.min, param.max);
      param.set(params, param.type == ParamType::kReal ? value : std::round(value));
    }
    EXPECT_FALSE(params == Params());
    EXPECT_TRUE(loadParams(scratch.write("params.yaml", formatParams(params))) == params);
  }
}

TEST(Params, VersionOneOpensWhole) {
  const std::string file = BORESIGHT_SOURCE_DIR "/tests/fixtures/params-v1.yaml";
  const std::string written = formatParams(loadParams(file));
  std::istringstream lines(readText(file));
  for (std::string line; std::getline(lines, line);)
    EXPECT_THAT(written, HasSubstr(line.starts_with("version") ? "version" : line));
}

TEST(Params, FaultsNameTheLineAndTheNearestKey) {
  Scratch scratch;
  const auto fault = [&](const std::string& text) {
    return errorOf([&] { std::ignore = loadParams(scratch.write("p.yaml", text)); });
  };
  EXPECT_EQ(fault("smoother.keyframes: 5\nrest:\n"), "");
  EXPECT_THAT(fault("frontend:\n  featurs: 100\n"),
              AllOf(HasSubstr("p.yaml:2:"), HasSubstr("'frontend.features'")));
  EXPECT_THAT(fault("pixel_noise_px: 1\n"), HasSubstr("'smoother.pixel_noise_px'"));
  EXPECT_THAT(fault("\nsmoother:\n  keyframes: 99\n"),
              AllOf(HasSubstr("p.yaml:3:"), HasSubstr("Use 3 to 30")));
  EXPECT_THAT(fault("smoother.keyframes: 4.5"), HasSubstr("whole number"));
  EXPECT_THAT(fault("smoother.outlier_px: nan"), HasSubstr("out of range"));
  EXPECT_THAT(fault("threshold.rule: best"), HasSubstr("off, paper, balanced"));
  EXPECT_THAT(fault("rest.enabled: maybe"), HasSubstr("true or false"));
  EXPECT_THAT(fault("format: boresight-rig"), HasSubstr("'boresight-params'"));
}

TEST(Params, ReferencePageIsUpToDate) {
  EXPECT_EQ(readText(BORESIGHT_SOURCE_DIR "/docs/parameters.md"), formatParamsReference());
}

}  // namespace
}  // namespace boresight::test
