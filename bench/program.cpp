#include "bench/program.h"

#include <algorithm>

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace boresight::bench {

double runChild(std::vector<std::string> arguments, bool silent) {
  std::fflush(stdout);
  std::vector<char*> words;
  std::ranges::transform(arguments, std::back_inserter(words),
                         [](std::string& word) { return word.data(); });
  words.push_back(nullptr);
  posix_spawn_file_actions_t quiet;
  posix_spawn_file_actions_init(&quiet);
  if (silent) posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  int status = posix_spawn(&child, words[0], &quiet, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&quiet);
  rusage usage{};
  if (status != 0 || wait4(child, &status, 0, &usage) != child || status != 0)
    throw std::runtime_error(fmt::format("'{} {}' failed", arguments[0], arguments[1]));
  return static_cast<double>(usage.ru_maxrss) * 1.024e-3;
}

double peakMegabytes(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), BORESIGHT_PROGRAM);
  return runChild(std::move(arguments), true);
}

std::filesystem::path scratchFolder() {
  return std::filesystem::temp_directory_path() / fmt::format("boresight-bench-{}", getpid());
}

}  // namespace boresight::bench
