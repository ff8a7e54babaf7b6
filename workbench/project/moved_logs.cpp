#include "workbench/project/moved_logs.h"

#include <deque>

#include "core/text/files.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// These bound the search to a moment, even if it starts in a home folder.
constexpr int kDeepestFolder = 4;
constexpr std::size_t kMostEntriesOfAFolder = 2000;
constexpr std::size_t kMostFoldersSearched = 5000;

/// Every path of that name, the shallowest first.
std::vector<fs::path> findByName(const fs::path& old_path, std::span<const fs::path> folders,
                                 const Progress& progress) {
  std::deque<std::pair<fs::path, int>> queue;
  for (const fs::path& folder : folders) queue.emplace_back(folder, 0);
  fs::path above = old_path.parent_path();
  while (above.has_relative_path() && !isThere(above)) above = above.parent_path();
  queue.emplace_back(above, 0);
  queue.emplace_back(above.parent_path(), 1);
  std::set<fs::path> seen;
  std::vector<fs::path> found;
  for (; !queue.empty() && seen.size() < kMostFoldersSearched; queue.pop_front()) {
    const auto [folder, depth] = queue.front();
    if (!folder.has_relative_path() || !seen.insert(folder).second) continue;
    if (progress) progress("Looking for " + old_path.filename().string(), 0.0);
    if (isThere(folder / old_path.filename())) found.push_back(folder / old_path.filename());
    std::error_code error;
    std::size_t count = 0;
    for (fs::directory_iterator entry(folder, error);
         !error && entry != fs::directory_iterator() && depth < kDeepestFolder &&
         ++count < kMostEntriesOfAFolder;
         entry.increment(error)) {
      std::error_code unreadable;
      if (entry->is_directory(unreadable) && !entry->path().filename().string().starts_with('.'))
        queue.emplace_back(entry->path(), depth + 1);
    }
  }
  return found;
}

}  // namespace

std::vector<fs::path> likelyFolders(const Project& project, const fs::path& file) {
  std::vector<fs::path> folders;
  if (!file.empty()) folders.push_back(fs::path(absoluteLocation(file)).parent_path());
  for (const Recording& other : project.recordings) {
    if (!other.missing()) folders.push_back(fs::path(other.source.location).parent_path());
  }
  return folders;
}

std::string firstMissingFile(const Recording& recording) {
  const auto gone = [](const std::string& location) { return Recording{{}, {location}}.missing(); };
  const auto other = std::ranges::find_if(recording.source.with, gone);
  return gone(recording.source.location) || other == recording.source.with.end()
             ? recording.source.location
             : *other;
}

LogSource relocateRecording(const Recording& recording, const std::string& location,
                            const Progress& progress) {
  const std::string old_path = firstMissingFile(recording);
  const std::string new_path = absoluteLocation(location);
  LogSource source = recording.source;
  if (source.location == old_path) source.location = new_path;
  for (std::string& other : source.with) {
    // Logs of one flight usually move together.
    const fs::path beside = fs::path(new_path).parent_path() /
                            fs::path(other).lexically_relative(fs::path(old_path).parent_path());
    if (other == old_path) {
      other = new_path;
    } else if (!isThere(other) && isThere(beside)) {
      other = beside.lexically_normal();
    }
  }
  // The signature is that of the joined logs, so it is checked once all of them have been found.
  if (Recording{{}, source}.missing() && isThere(new_path)) return source;
  const std::shared_ptr<const Log> log = source.open(std::nullopt, progress);
  if (!recording.signature.empty() && signatureOf(*log) != recording.signature) {
    throw Error(
        {location},
        "this is another log than " + recording.name() + ": its images or their times differ",
        "Name the same log, or add this one as a new recording");
  }
  return source;
}

std::optional<LogSource> findMovedRecording(const Recording& recording,
                                            std::span<const fs::path> folders,
                                            const Progress& progress) {
  // Without a signature, a log of the same name could be any flight.
  if (recording.signature.empty()) return std::nullopt;
  Recording moved = recording;
  const auto try_at = [&](const fs::path& candidate) {
    try {
      moved.source = relocateRecording(moved, candidate, progress);
      moved.replaced = false;
      return true;
    } catch (const Error&) {
      return false;
    }
  };
  while (moved.missing()) {
    if (std::ranges::none_of(findByName(firstMissingFile(moved), folders, progress), try_at))
      return std::nullopt;
  }
  return moved.source;
}

}  // namespace boresight
