#include "io/output/result_folder.h"

#include <atomic>
#include <csignal>
#include <mutex>
#include <ranges>

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/text/files.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// While it lives, Ctrl+C and a request to end are put off.
class DeferredSignals {
 public:
  DeferredSignals() {
    struct sigaction remember{};
    remember.sa_handler = [](int number) { caught() = number; };
    remember.sa_flags = SA_RESTART;
    caught() = 0;
    for (std::size_t i = 0; i < kSignals.size(); ++i)
      sigaction(kSignals.at(i), &remember, &usual_.at(i));
  }
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals() {
    for (std::size_t i = 0; i < kSignals.size(); ++i)
      sigaction(kSignals.at(i), &usual_.at(i), nullptr);
    if (caught() != 0) std::ignore = std::raise(caught());
  }

 private:
  static constexpr std::array kSignals{SIGINT, SIGTERM, SIGHUP};

  static std::atomic<int>& caught() {
    static constinit std::atomic<int> number = 0;
    return number;
  }
  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  std::scoped_lock<std::mutex> lock_{mutex()};  ///< Handlers belong to the whole process.
  std::array<struct sigaction, kSignals.size()> usual_{};
};

bool holdsKind(const fs::path& file, FileKind kind) {
  try {
    return kindOfFile(file) == kind;
  } catch (const Error&) {
    return false;
  }
}

/// The first set of names for copies of which none is taken.
std::vector<fs::path> namesForCopies(const fs::path& folder, const std::vector<std::string>& names,
                                     EarlierResult earlier) {
  for (int number = 1;; ++number) {
    const fs::path subfolder = folder / fmt::format("{}{}", kEarlierFolderPrefix, number);
    std::vector<fs::path> copies;
    copies.reserve(names.size());
    for (const std::string& name : names) {
      copies.push_back(earlier == EarlierResult::kNumbered ? numberedCopy(folder / name, number)
                                                           : subfolder / name);
    }
    if (earlier == EarlierResult::kNumbered ? std::ranges::none_of(copies, isThere)
                                            : !isThere(subfolder))
      return copies;
  }
}

/// Removes the folders between the file and `top` that have become empty.
void removeEmptyFolders(const fs::path& top, const fs::path& name) {
  std::error_code not_empty;
  for (fs::path inner = name.parent_path(); !inner.empty(); inner = inner.parent_path())
    remove(top / inner, not_empty);
}

}  // namespace

ResultFolder::ResultFolder(fs::path folder, OutputGuard guard, std::string seal)
    : folder_(std::move(folder)), guard_(std::move(guard)), seal_(std::move(seal)) {}

// Each file is begun in the top folder, so that a result that is never committed makes no
// subfolder.
AtomicFile& ResultFolder::begin(const std::string& name) {
  const fs::path place = folder_ / fs::path(name).filename();
  // A link is replaced and not followed, since what it leads to is no part of this folder.
  std::error_code missing;
  return files_.try_emplace(name, is_symlink(place, missing) ? draftName(place) : place)
      .first->second;
}

void ResultFolder::retire(const std::string& name, FileKind kind) { retired_.emplace(name, kind); }

std::vector<std::string> ResultFolder::outgoing(const fs::path& folder) const {
  std::vector<std::string> names;
  for (const auto& [name, file] : files_) {
    if (isThere(folder / name)) names.push_back(name);
  }
  // Without the seal, such files belong to no earlier result.
  for (const auto& [name, kind] : retired_) {
    if (isThere(folder / seal_) && !files_.contains(name) && !guard_.isInput(folder / name) &&
        holdsKind(folder / name, kind))
      names.push_back(name);
  }
  std::ranges::stable_partition(names, [this](const std::string& name) { return name == seal_; });
  return names;
}

// Reports and summaries state the time, so they differ even between equal results.
bool ResultFolder::mustKeep(const std::vector<std::string>& outgoing, EarlierResult earlier) {
  const auto changes = [this](const std::string& name) {
    return !files_.contains(name) || !files_.at(name).sameAs(folder_ / name);
  };
  if (seal_.empty() || !isThere(folder_ / seal_)) return std::ranges::any_of(outgoing, changes);
  const auto matters = [&](const std::string& name) {
    if (earlier == EarlierResult::kDropped) return guard_.isInput(folder_ / name) && changes(name);
    return name != kSummaryFile && name != kReportFile && changes(name);
  };
  return std::ranges::any_of(outgoing, matters) ||
         std::ranges::any_of(std::views::keys(files_), matters);
}

void ResultFolder::checkAndSync(const fs::path& folder) {
  for (auto& [name, file] : files_) guard_.check(folder / name, kindOfBytes(file.head()));
  for (auto& [name, file] : files_) file.sync();
}

void ResultFolder::exchange(const fs::path& folder, const std::vector<std::string>& outgoing,
                            const std::vector<fs::path>& new_names) {
  std::size_t moved = 0;
  std::vector<std::string> placed;
  std::error_code error;
  try {
    for (; moved < outgoing.size(); ++moved) {
      create_directories(new_names[moved].parent_path(), error);
      if (!error) rename(folder / outgoing[moved], new_names[moved], error);
      if (error) failToWrite(folder / outgoing[moved], error);
    }
    for (const bool seal : {false, true}) {
      for (auto& [name, file] : files_) {
        if ((name == seal_) != seal) continue;
        file.placeAt(folder / name);
        placed.push_back(name);
      }
    }
  } catch (const Error&) {
    for (const std::string& name : placed) remove(folder / name, error);
    while (moved-- > 0) rename(new_names[moved], folder / outgoing[moved], error);
    throw;
  }
  syncFolder(folder);
}

void ResultFolder::replace(const fs::path& folder) {
  const std::vector<std::string> names = outgoing(folder);
  std::vector<fs::path> aside;
  aside.reserve(names.size());
  for (const std::string& name : names) aside.push_back(draftName(folder / name));
  const DeferredSignals whole;
  exchange(folder, names, aside);
  std::error_code ignored;
  for (const fs::path& file : aside) remove(file, ignored);
  for (const std::string& name : names) removeEmptyFolders(folder, name);
}

void ResultFolder::clearFailure() const {
  const fs::path failed = folder_ / kFailedFolder;
  if (!files_.contains(seal_) || !holdsKind(failed / seal_, kindOfBytes(files_.at(seal_).head())))
    return;
  std::error_code ignored;
  for (const std::string& name : outgoing(failed)) {
    if (guard_.isInput(failed / name)) continue;
    remove(failed / name, ignored);
    removeEmptyFolders(folder_, fs::path(kFailedFolder) / name);
  }
}

std::string ResultFolder::commit(EarlierResult earlier) {
  checkAndSync(folder_);
  const std::vector<std::string> names = outgoing(folder_);
  std::string kept;
  if (names.empty() || !mustKeep(names, earlier)) {
    replace(folder_);
  } else {
    const std::vector<fs::path> copies = namesForCopies(folder_, names, earlier);
    const DeferredSignals whole;
    exchange(folder_, names, copies);
    std::vector<std::string> titles;
    titles.reserve(copies.size());
    for (const fs::path& copy : copies) titles.push_back(copy.lexically_relative(folder_));
    kept = earlier == EarlierResult::kNumbered
               ? fmt::format("What was there is now {}.", joinNames(titles))
               : fmt::format("What was there is now in {}.",
                             (folder_ / *fs::path(titles.front()).begin()).string());
  }
  clearFailure();
  return kept;
}

fs::path ResultFolder::commitAsFailure() {
  const fs::path failed = folder_ / kFailedFolder;
  checkAndSync(failed);
  replace(failed);
  return failed;
}

}  // namespace boresight
