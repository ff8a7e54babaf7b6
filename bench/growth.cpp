#include <fmt/core.h>

#include "bench/program.h"
#include "bench/topics.h"
#include "core/text/yaml.h"

namespace boresight::bench {

void growth(const Settings& settings) {
  const std::filesystem::path folder = scratchFolder();
  printTable("Memory and time of `run` against the length of the log",
             "log | frames | peak MB | ms per frame");
  const auto measure = [&](const std::string& name, const std::string& log) {
    const double megabytes = peakMegabytes({"run", log, "--threads", "1", "--out", folder});
    const YamlValue summary = YamlValue::load(folder / "summary.json");  // JSON is YAML too.
    fmt::print("| {} | {} | {:.1f} | {:.2f} |\n", name, summary.at("frames").text(), megabytes,
               summary.at("ms_per_frame").number());
  };
  if (const auto clip = settings.realData("logs/euroc-mh01-stereo")) measure("MH01 stereo", *clip);
  for (const char* seconds : {"20", "200"}) {
    peakMegabytes({"simulate", "mono", "--duration", seconds, "--out", folder});
    measure(fmt::format("mono, {} s (simulated, on disk)", seconds), folder);
  }
  std::filesystem::remove_all(folder);
}

}  // namespace boresight::bench
