#include <fmt/format.h>

#include "bench/program.h"
#include "bench/topics.h"

namespace boresight::bench {

// The window is a program of its own, so that Qt stays out of the other topics' memory.
void liveWindow(const Settings& /*settings*/) {
  const std::filesystem::path program =
      std::filesystem::path(BORESIGHT_PROGRAM).replace_filename("boresight_bench_window");
  printTable("The window while it is tuned (simulated, four cameras)",
             "log | edit, median ms | edit, 95% ms | seek, median ms | seek, 95% ms | longest "
             "stall ms | peak MB");
  const std::filesystem::path folder = scratchFolder();
  peakMegabytes({"simulate", "demo", "--out", folder});
  runChild({program, "demo, on disk", folder}, false);
  std::filesystem::remove_all(folder);
  runChild({program, "demo, rendered as it is read", "sim:demo"}, false);
  runChild({program, "ten minutes, rendered as it is read", "sim:ten-minutes"}, false);
}

}  // namespace boresight::bench
