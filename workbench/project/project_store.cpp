#include "workbench/project/project_store.h"

#include <ranges>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/text/files.h"
#include "io/output/atomic_file.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t kLargestProjectFile = 2U << 20U;  // The YAML reader's limit.

fs::path lockFileOf(const fs::path& file) { return folderOfProject(file) / ".lock"; }

/// The system lets go of such a lock when its process ends, however that happens.
bool isLockedElsewhere(int descriptor) {
  return flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

bool hasOwnComments(const std::string& loaded, const std::string& written) {
  return std::ranges::count(loaded, '#') > std::ranges::count(written, '#');
}

}  // namespace

bool isProjectInUse(const fs::path& file) {
  const int descriptor = open(lockFileOf(file).c_str(), O_RDWR | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool in_use = isLockedElsewhere(descriptor);
  close(descriptor);
  return in_use;
}

ProjectStore::ProjectStore(const fs::path& file) : file_(weakly_canonical(absolute(file))) {}

ProjectStore::~ProjectStore() {
  if (lock_ >= 0) close(lock_);
}

// Where the lock cannot be made, as on a read-only disk, nobody else can save either.
void ProjectStore::lock() {
  if (lock_ >= 0) return;
  std::error_code ignored;
  create_directories(folderOfProject(file_), ignored);
  lock_ = open(lockFileOf(file_).c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666);
  if (lock_ < 0 || !isLockedElsewhere(lock_)) return;
  close(std::exchange(lock_, -1));
  throw Error(inFile(file_), "the project is open in another window or command",
              "Work on it there, or close that first");
}

Project ProjectStore::load(Findings& notices) {
  const std::string text = readBytes(file_, kLargestProjectFile);
  Findings left_out;
  Project project = readProject(file_, left_out);
  lock();
  text_ = text;
  const ProjectFiles files = formatProject(project, file_);
  why_kept_ = hasOwnComments(text, files.text) ? "has comments, which saving leaves out" : "";
  if (!left_out.empty()) why_kept_ = "could not be read in full";
  parts_.clear();
  for (const auto& [name, bytes] : files.parts) parts_.insert(name);
  std::ranges::copy(left_out, std::back_inserter(notices));
  return project;
}

Findings ProjectStore::keepWhatIsThere() {
  if (!isThere(file_)) return {};
  const std::string there = readBytes(file_, kLargestProjectFile);
  if (why_kept_.empty() && there == text_) return {};
  const fs::path copy =
      folderOfProject(file_) /
      fmt::format("replaced-{}{}", digestOf(there).substr(0, 8), kProjectExtension);
  writeFile(copy, there);
  // The copy may name any part.
  parts_.clear();
  return {inputWarning(
      "project_replaced", inFile(file_),
      fmt::format("it {}, and is kept as it was in {}. To go back to that, copy it over this file",
                  there == text_ ? why_kept_ : "was changed while it was open here",
                  copy.string()))};
}

Findings ProjectStore::save(const Project& project) {
  if (!text_ && isThere(file_) && !(is_regular_file(file_) && is_empty(file_)))
    throw Error(inFile(file_), "a file of that name is there, and a project never replaces one",
                "Choose another name");
  const ProjectFiles files = formatProject(project, file_);
  if (files.text.size() > kLargestProjectFile)
    throw Error(inFile(file_), "the project would pass the limit of 2 MiB",
                "Remove recordings or notes from it");
  const bool vanished = text_ && !isThere(file_);
  if (vanished && lock_ >= 0) close(std::exchange(lock_, -1));
  lock();
  const fs::path folder = folderOfProject(file_);
  for (const auto& [name, bytes] : files.parts) {
    if (!isThere(folder / name)) writeFile(folder / name, bytes);
  }
  Findings notices;
  if (files.text != text_ || !isThere(file_)) {
    if (text_) notices = keepWhatIsThere();
    writeFile(file_, files.text);
    if (vanished)
      notices.push_back(inputWarning(
          "project_moved", inFile(file_),
          "it was moved or removed while it was open, and has been saved here again. A moved copy "
          "lacks what has changed since"));
    text_ = files.text;
    why_kept_.clear();
  }
  std::erase_if(parts_, [&](const fs::path& name) { return files.parts.contains(name); });
  removeParts(parts_);
  const auto names = std::views::keys(files.parts);
  parts_ = {names.begin(), names.end()};
  return notices;
}

void ProjectStore::removeParts(const std::set<fs::path>& names) const {
  std::error_code ignored;
  for (const fs::path& name : names) {
    // A folder that is not empty stays.
    for (fs::path part = name; !part.empty(); part = part.parent_path())
      fs::remove(folderOfProject(file_) / part, ignored);
  }
}

void ProjectStore::remove() {
  if (!text_) return;
  std::error_code ignored;
  fs::remove(file_, ignored);
  removeParts(std::exchange(parts_, {}));
  fs::remove(lockFileOf(file_), ignored);
  fs::remove(folderOfProject(file_), ignored);
  text_.reset();
}

}  // namespace boresight
