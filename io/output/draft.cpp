#include "io/output/draft.h"

#include <array>
#include <atomic>
#include <charconv>
#include <csignal>

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace boresight {
namespace {

constexpr std::string_view kDraftSuffix = ".part";

/// The name is cut, so that the draft's stays within the file system's limit too.
std::string draftPrefix(const std::filesystem::path& destination) {
  return fmt::format(".{}.boresight-", destination.filename().string().substr(0, 200));
}

void removeAbandonedDrafts(const std::filesystem::path& destination) {
  const std::string prefix = draftPrefix(destination);
  std::error_code error;
  for (const auto& entry :
       std::filesystem::directory_iterator(absolute(destination).parent_path(), error)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(prefix) || !name.ends_with(kDraftSuffix)) continue;
    pid_t owner = 0;
    std::from_chars(name.data() + prefix.size(), name.data() + name.size(), owner);
    if (owner > 0 && kill(owner, 0) != 0 && errno == ESRCH) remove_all(entry.path(), error);
  }
}

}  // namespace

std::filesystem::path draftName(const std::filesystem::path& destination) {
  static std::atomic<unsigned> count = 0;
  return absolute(destination).parent_path() /
         fmt::format("{}{}-{}{}", draftPrefix(destination), getpid(), count++, kDraftSuffix);
}

Draft::Draft(const std::filesystem::path& destination) : path_(draftName(destination)) {
  removeAbandonedDrafts(destination);
  startSweeper();
}

// No handler runs on SIGKILL, so a second process waits for a pipe to close, which it does however
// this one ends. It has a session of its own, so that Ctrl+C does not reach it.
void Draft::startSweeper() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
  posix_spawn_file_actions_t files{};
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[0], STDIN_FILENO);
  for (const int output : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&files, output, "/dev/null", O_WRONLY, 0);
  posix_spawnattr_t attributes{};
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  std::array<std::string, 5> words{"sh", "-c", R"(read -r line; rm -rf -- "$1")", "sh", path_};
  std::array<char*, words.size() + 1> arguments{};
  for (std::size_t i = 0; i < words.size(); ++i) arguments.at(i) = words.at(i).data();
  if (posix_spawn(&sweeper_, "/bin/sh", &files, &attributes, arguments.data(), environ) != 0)
    sweeper_ = -1;
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  close(ends[0]);
  pipe_ = ends[1];
}

Draft::~Draft() {
  std::error_code ignored;
  remove_all(path_, ignored);
  if (pipe_ >= 0) close(pipe_);
  if (sweeper_ > 0) waitpid(sweeper_, nullptr, 0);
}

}  // namespace boresight
