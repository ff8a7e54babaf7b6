#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/topics.h"
#include "core/text/yaml.h"

namespace boresight::bench {
namespace {

/// Runs the real program, and returns its peak resident memory in MB.
double peakMegabytes(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), BORESIGHT_PROGRAM);
  std::vector<char*> words;
  std::ranges::transform(arguments, std::back_inserter(words),
                         [](std::string& word) { return word.data(); });
  words.push_back(nullptr);
  posix_spawn_file_actions_t quiet;
  posix_spawn_file_actions_init(&quiet);
  posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  int status = posix_spawn(&child, words[0], &quiet, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&quiet);
  rusage usage{};
  if (status != 0 || wait4(child, &status, 0, &usage) != child || status != 0)
    throw std::runtime_error("'boresight " + arguments[1] + "' failed");
  return static_cast<double>(usage.ru_maxrss) * 1.024e-3;
}

}  // namespace

void growth(const Settings& settings) {
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / fmt::format("boresight-bench-{}", getpid());
  printTable("Memory and time of `run` against the length of the log",
             "log | frames | peak MB | ms per frame");
  const auto measure = [&](const std::string& name, const std::string& log) {
    const double megabytes = peakMegabytes({"run", log, "--threads", "1", "--out", folder});
    const YamlValue summary = YamlValue::load(folder / "summary.json");  // JSON is YAML too.
    fmt::print("| {} | {} | {:.1f} | {:.2f} |\n", name, summary.at("frames").text(), megabytes,
               summary.at("ms_per_frame").number());
  };
  if (const std::string clip = settings.data + "/logs/euroc-mh01-stereo";
      std::filesystem::exists(clip))
    measure("MH01 stereo", clip);
  for (const char* seconds : {"20", "200"}) {
    peakMegabytes({"simulate", "mono", "--duration", seconds, "--out", folder});
    measure(fmt::format("mono, {} s (simulated, on disk)", seconds), folder);
  }
  std::filesystem::remove_all(folder);
}

}  // namespace boresight::bench
