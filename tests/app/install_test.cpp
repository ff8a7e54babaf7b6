#include <fmt/core.h>

#include "io/folders/euroc_writer.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;

std::string codeBlock(const std::string& page, const std::string& language) {
  const std::size_t start = page.find("```" + language + '\n') + language.size() + 4;
  return page.substr(start, page.find("```", start) - start);
}

TEST(Install, TheManualsExampleRepeatsRunByteForByte) {
  Scratch scratch;
  const std::string page = readText(BORESIGHT_SOURCE_DIR "/docs/onboard.md");
  scratch.write("example/CMakeLists.txt", codeBlock(page, "cmake"));
  scratch.write("example/fly.cpp", codeBlock(page, "cpp"));
  // With the caller's own idea of vector instructions, which must change nothing.
  ASSERT_TRUE(
      shell(fmt::format("cd '{0}' && cmake --install '{1}' --prefix usr && "
                        "cmake -S example -B built -DCMAKE_PREFIX_PATH='{0}/usr' "
                        "-DCMAKE_CXX_FLAGS='-march=native {2}' && cmake --build built",
                        scratch.path().string(), BORESIGHT_BINARY_DIR, BORESIGHT_SANITIZERS)));
  const ::testing::AssertionResult links =
      shell("cd '" + scratch / "usr" + "' && ldd $(find . -name libboresight_estimator.so)");
  EXPECT_TRUE(links);
  EXPECT_THAT(links.message(),
              ::testing::Not(::testing::ContainsRegex("Qt|opencv|sqlite|jpeg|tiff|not found")));

  Scenario scenario = smallScenario("demo", 4.0);
  scenario.cameras[1].stopped = {{2.0, 2.6}};
  scenario.cameras[2].delay_s = 0.004;
  writeEurocLog(*simulate(scenario), scratch / "log", Executor(0));
  ASSERT_EQ(program({"export", "--rig", scratch / "log", "--set", "smoother.keyframes=6",
                     "--format", "onboard", "--out", scratch / "export"})
                .status,
            0);
  ASSERT_EQ(program({"run", scratch / "log", "--rig", scratch / "export", "--params",
                     scratch / "export", "--out", scratch / "run"})
                .status,
            0);
  const std::string fly =
      fmt::format("cd '{}' && built/fly export log/mav0 > flown.tum", scratch.path().string());
  ASSERT_TRUE(shell(fly));
  EXPECT_GT(std::ranges::count(readText(scratch / "flown.tum"), '\n'), 50);
  EXPECT_EQ(readText(scratch / "flown.tum"), readText(scratch / "run/trajectory.tum"));

  scratch.write("export/params.yaml",
                replaced(readText(scratch / "export/params.yaml"), "keyframes: 6", "keyframes: 7"));
  EXPECT_THAT(shell(fly).message(), HasSubstr("params.yaml: it has changed since it was exported"));
}

TEST(Install, ThePackageRunsItsDemoFromAnyFolder) {
  const Scratch scratch;
  const std::string there = "cd '" + scratch.path().string() + "' && ";
  ASSERT_TRUE(shell(there + "cpack --config '" BORESIGHT_BINARY_DIR
                            "/CPackConfig.cmake' -B . && dpkg-deb -x boresight_*.deb root"));
  EXPECT_TRUE(shell(there + "dpkg-deb -f boresight_*.deb Depends | grep libsqlite3"));
  EXPECT_TRUE(fs::exists(scratch / "root/usr/share/boresight/presets/default.yaml"));
#ifdef BORESIGHT_WINDOW
  EXPECT_TRUE(fs::exists(scratch / "root/usr/share/applications/boresight.desktop"));
  EXPECT_TRUE(fs::exists(scratch / "root/usr/share/icons/hicolor/scalable/apps/boresight.svg"));
#endif
  ASSERT_TRUE(shell(there + "root/usr/bin/boresight run sim:demo --to 2 --params "
                            "root/usr/share/boresight/presets/default.yaml --out demo"));
  EXPECT_GT(nlohmann::json::parse(readText(scratch / "demo/summary.json"))["poses"], 20);
}

}  // namespace
}  // namespace boresight::test
