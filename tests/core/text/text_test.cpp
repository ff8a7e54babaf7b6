#include <fmt/format.h>

#include "core/base/random.h"
#include "core/text/files.h"
#include "core/text/strings.h"
#include "core/text/yaml.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(Strings, TimesAndRealsReadBackExactly) {
  Random random(5);
  for (int i = 0; i < 5000; ++i) {
    const auto time = static_cast<Nanoseconds>(random.bits() % kMaxTime >> (random.bits() % 60)) *
                      (i % 2 == 0 ? 1 : -1);
    ASSERT_EQ(parseTime(formatSeconds(time), kSecond), time);
    ASSERT_EQ(parseTime(std::to_string(time), 1), time);
    const double real = random.normal() * std::pow(10.0, std::floor(random.uniform(-20, 20)));
    ASSERT_EQ(parseNumber(formatReal(real)), real);
  }
  EXPECT_EQ(parseTime("1.403636584763555584e+09", kSecond), 1403636584763555584);
  EXPECT_EQ(parseTime("1403636584.5", kSecond), 1403636584500000000);
  EXPECT_EQ(parseTime("1970-01-01T01:59:00", kSecond), 7140 * kSecond);
  EXPECT_FALSE(parseTime("1970-01-01T01:99:00", kSecond) || parseTime("1970-01-01T99:00:00", 1));
  EXPECT_EQ(formatReal(1e-5), "1.0e-05");
  for (const char* bad : {"", "nan", "1e30", "12x"}) EXPECT_FALSE(parseTime(bad, 1)) << bad;
}

TEST(Yaml, AnyTextStaysText) {
  Scratch scratch;
  for (const std::string text : {"a: b # c", R"("quoted" \)", "line\nbreak", "null", "- [x]",
                                 "caméra \xC2\xA0", "*alias", ""}) {
    EXPECT_EQ(
        YamlValue::load(scratch.write("a.yaml", "name: " + yamlString(text))).at("name").text(),
        text);
  }
}

TEST(Yaml, FaultsNameTheLine) {
  Scratch scratch;
  const auto fault = [&](const std::string& text) {
    return errorOf(
        [&] { std::ignore = YamlValue::load(scratch.write("a.yaml", text)).at("b").number(); });
  };
  EXPECT_THAT(fault("a: 1\nb: 1\nb: 2\n"), HasSubstr("a.yaml:3: 'b' is given twice"));
  EXPECT_THAT(fault("%YAML:1.0\na: 1\nb: 0,5\n"), HasSubstr("a.yaml:3: b is '0,5'"));
  EXPECT_THAT(fault("a:\n\tb: 1\n"), HasSubstr("a.yaml:2: the line is indented with a tab"));
  EXPECT_THAT(fault("a: [1, 2\n"), HasSubstr("not valid YAML"));
  EXPECT_THAT(fault("b: " + std::string(5000, '[')), HasSubstr("levels of nesting"));
  EXPECT_THAT(fault(""), HasSubstr("empty"));
}

}  // namespace
}  // namespace boresight::test
