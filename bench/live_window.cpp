#include <fstream>

#include <fmt/format.h>

#include "bench/program.h"
#include "bench/topics.h"
#include "io/open/open_log.h"
#include "io/output/atomic_file.h"

namespace boresight::bench {
namespace {

/// The demo flies one lap from 5 to 25 s. A table that lists that lap's rows again and again makes
/// a log of ten minutes, whose images are decoded each time but take no more disk.
void repeatLap(const std::filesystem::path& table, Nanoseconds lap_start) {
  constexpr Nanoseconds kLap = 20 * kSecond;
  std::ifstream rows(table);
  std::string text;
  std::getline(rows, text);
  text += '\n';
  std::vector<std::pair<Nanoseconds, std::string>> lap;
  for (std::string row; std::getline(rows, row);) {
    const Nanoseconds time = std::stoll(row);
    if (time < lap_start) {
      text += row + '\n';
    } else if (time < lap_start + kLap) {
      lap.emplace_back(time, row.substr(row.find(',')));
    }
  }
  for (Nanoseconds shift = 0; shift < 600 * kSecond; shift += kLap) {
    for (const auto& [time, values] : lap) text += fmt::format("{}{}\n", time + shift, values);
  }
  writeFile(table, text);
}

/// The window is a program of its own, so that Qt stays out of the other topics' memory.
void tuneInWindow(const std::string& name, const std::string& log) {
  runChild({std::filesystem::path(BORESIGHT_PROGRAM).replace_filename("boresight_bench_window"),
            name, log},
           false);
}

/// Heads the table, and returns the folder of the demo.
std::filesystem::path startLiveTable() {
  printTable("The window while it is tuned (simulated, four cameras)",
             "log | edit, median ms | edit, 95% ms | seek, median ms | seek, 95% ms | longest "
             "stall ms | the same while opening | peak MB");
  std::filesystem::path folder = scratchFolder();
  peakMegabytes({"simulate", "demo", "--out", folder});
  return folder;
}

}  // namespace

void liveWindow(const Settings& /*settings*/) {
  const std::filesystem::path folder = startLiveTable();
  tuneInWindow("demo, rendered as it is read", "sim:demo");
  tuneInWindow("demo, on disk", folder);
  std::filesystem::remove_all(folder);
}

void liveLongLog(const Settings& /*settings*/) {
  const std::filesystem::path folder = startLiveTable();
  const Nanoseconds lap_start =
      openLog(folder)->index().find(StreamKind::kCamera)->first + 5 * kSecond;
  for (const auto& sensor : std::filesystem::directory_iterator(folder / "mav0")) {
    if (sensor.is_directory()) repeatLap(sensor.path() / "data.csv", lap_start);
  }
  tuneInWindow("ten minutes, on disk", folder);
  std::filesystem::remove_all(folder);
}

}  // namespace boresight::bench
