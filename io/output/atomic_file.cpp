#include "io/output/atomic_file.h"

#include <algorithm>
#include <cerrno>
#include <fstream>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/error.h"
#include "core/text/files.h"
#include "io/output/file_kind.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr mode_t kNewFileMode = 0666;  // The umask narrows it.

std::error_code lastSystemError() { return {errno, std::generic_category()}; }

void makeFolderOf(const fs::path& file) {
  std::error_code error;
  if (file.has_parent_path()) create_directories(file.parent_path(), error);
  if (error) failToWrite(file, error);
}

/// The file that a link points to, or else the path itself.
fs::path behindLink(const fs::path& file) {
  std::error_code error;
  if (!is_symlink(file, error)) return file;
  const fs::path target = canonical(file, error);
  return error ? file : target;
}

}  // namespace

void failToWrite(const fs::path& file, const std::error_code& error) {
  throw Error(inFile(file), "cannot be written: " + error.message(),
              "Choose a folder that you may write to and that has free space");
}

void syncFolder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);  // Some file systems cannot sync a folder, and nothing can be done about that.
  close(descriptor);
}

AtomicFile::AtomicFile(const fs::path& file) : file_(behindLink(file)) {
  makeFolderOf(file_);
  // A nameless file gets its name through /proc.
  int descriptor = isThere("/proc/self/fd") ? open(absolute(file_).parent_path().c_str(),
                                                   O_TMPFILE | O_RDWR | O_CLOEXEC, kNewFileMode)
                                            : -1;
  if (descriptor < 0) {
    descriptor = open(draft_.emplace(file_).path().c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC,
                      kNewFileMode);
  }
  if (descriptor < 0) failToWrite(file_, lastSystemError());
  if (struct stat earlier{}; stat(file_.c_str(), &earlier) == 0 && S_ISREG(earlier.st_mode))
    fchmod(descriptor, earlier.st_mode & ACCESSPERMS);
  stream_ = fdopen(descriptor, "wb");
  if (stream_ == nullptr) {
    const std::error_code error = lastSystemError();
    close(descriptor);
    failToWrite(file_, error);
  }
}

AtomicFile::~AtomicFile() { std::ignore = std::fclose(stream_); }

fs::path AtomicFile::contentPath() const {
  return draft_ ? draft_->path() : fs::path(fmt::format("/proc/self/fd/{}", fileno(stream_)));
}

void AtomicFile::write(std::string_view bytes) {
  if (bytes.empty()) return;
  head_ += bytes.substr(0, kFileHeadBytes - head_.size());
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size())
    failToWrite(file_, lastSystemError());
}

bool AtomicFile::sameAs(const fs::path& other) {
  if (std::fflush(stream_) != 0) failToWrite(file_, lastSystemError());
  std::ifstream ours(contentPath(), std::ios::binary);
  std::ifstream theirs(other, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return ours && theirs && std::equal(Bytes(ours), Bytes(), Bytes(theirs), Bytes());
}

void AtomicFile::sync() {
  if (std::fflush(stream_) != 0 || (fsync(fileno(stream_)) != 0 && errno != EINVAL))
    failToWrite(file_, lastSystemError());
}

void AtomicFile::placeAt(const fs::path& destination) {
  makeFolderOf(destination);
  const auto link_as = [this](const fs::path& name) {
    return linkat(AT_FDCWD, contentPath().c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
  };
  // A link cannot replace a file, so then it takes a second step.
  if (!draft_ && link_as(destination)) return;
  const fs::path named = draft_ ? draft_->path() : draftName(destination);
  if ((draft_ || link_as(named)) && std::rename(named.c_str(), destination.c_str()) == 0) return;
  const std::error_code error = lastSystemError();
  unlink(named.c_str());
  failToWrite(destination, error);
}

void AtomicFile::commit() {
  sync();
  placeAt(file_);
  syncFolder(absolute(file_).parent_path());
}

void writeFile(const fs::path& file, std::string_view bytes) {
  AtomicFile output(file);
  output.write(bytes);
  output.commit();
}

void writeIntoDraft(const fs::path& file, std::string_view bytes) {
  makeFolderOf(file);
  std::ofstream stream(file, std::ios::binary);
  stream << bytes;
  stream.close();
  if (!stream) failToWrite(file, lastSystemError());
}

void placeFolder(const Draft& draft, const fs::path& folder) {
  const int descriptor = open(draft.path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) failToWrite(folder, lastSystemError());
  const std::error_code unsynced = syncfs(descriptor) == 0 ? std::error_code() : lastSystemError();
  close(descriptor);
  if (unsynced) failToWrite(folder, unsynced);
  const Draft earlier(folder);
  std::error_code error;
  if (isThere(folder)) rename(folder, earlier.path(), error);
  if (error) failToWrite(folder, error);
  rename(draft.path(), folder, error);
  if (error) {
    std::error_code ignored;
    rename(earlier.path(), folder, ignored);
    failToWrite(folder, error);
  }
  syncFolder(absolute(folder).parent_path());
}

}  // namespace boresight
